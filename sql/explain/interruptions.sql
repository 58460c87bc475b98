-- One row is an event of an interruption that began in the year. Merged events share a number.
select
    dense_rank() over (order by began_at, interruption_id) as interruption,
    field, well, occurred_at, events.ended_at, kind, mode, source_file, source_sheet, source_row
from core.interruptions
join core.event_losses using (interruption_id)
join core.events as events using (event_id, field, well)
where year(began_at) = $year and coalesce(field = $field, true) and is_momentary = $momentary
order by interruption, occurred_at, event_id
