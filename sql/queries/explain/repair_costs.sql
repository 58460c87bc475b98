-- One row is an event of the year that has a repair cost, or ought to have one.
select
    field, well, occurred_at, kind,
    losses.repair_cost,
    case
        when events.repair_cost is not null then 'act'
        when losses.repair_cost is not null then 'workover_cost'
    end as cost_from,
    source_file, source_sheet, source_row
from core.events as events
join core.event_losses as losses using (event_id)
where year(occurred_at) = $year and coalesce(field = $field, true)
    and losses.repair_cost is distinct from 0
order by occurred_at, event_id
