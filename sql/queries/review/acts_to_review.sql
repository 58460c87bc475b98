-- One row is an act for the review workbook, costliest first.
with acts as (
    select
        incidents.*,
        component_confidence, mode_confidence, cause_confidence,
        case
            when incidents.contradiction is not null then 'contradiction'
            when 'unknown' in (incidents.component, incidents.mode, incidents.cause) then 'unknown'
            when least(component_confidence, mode_confidence, cause_confidence) < $below then 'unsure'
        end as doubt
    from core.incidents as incidents
    join staging.act_labels using (act_id)
),

costs as (
    select act_id, losses.*
    from core.events
    join core.event_losses as losses using (event_id)
)

select
    acts.* exclude (repair_cost),
    -- Earlier decisions are carried over, since an act's latest row replaces the one before.
    decisions as decision,
    loss, costs.repair_cost, lost_oil_t, downtime_hours
from acts
left join costs using (act_id)
left join staging.review_decisions as decisions using (act_key)
where $everything or (
    doubt is not null and label_source <> 'review' and role in ('failure', 'restart')
)
-- Without prices there is no loss, and the stated cost, oil and hours stand in for it.
order by
    coalesce(costs.loss, costs.repair_cost, 0) desc,
    costs.lost_oil_t desc nulls last,
    costs.downtime_hours desc nulls last,
    occurred_at desc,
    act_key
