-- One row is an act for the review workbook, costliest first. The columns are the workbook's.
with acts as (
    select
        incidents.*,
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
    acts.field, acts.well, occurred_at, act_no, description,
    acts.component, acts.mode, acts.cause, acts.onset,
    -- Earlier decisions are carried over, since an act's latest row replaces the one before.
    decisions.component as review_component,
    decisions.mode as review_mode,
    decisions.cause as review_cause,
    decisions.onset as review_onset,
    doubt, confidence, evidence, contradiction,
    round(loss) as loss,
    round(costs.repair_cost) as repair_cost,
    round(lost_oil_t, 1) as lost_oil_t,
    round(downtime_hours, 1) as downtime_hours,
    component_text, mode_text, cause_text, onset_text,
    acts.source_file, acts.source_sheet, acts.source_row, act_key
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
