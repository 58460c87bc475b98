-- One row is an event of an interruption that began in the year. Merged events share a number.
select
    dense_rank() over (order by began_at, interruption_id) as interruption,
    field, well, events.occurred_at, events.ended_at, kind, events.mode,
    events.source_file, events.source_sheet, events.source_row,
    acts.source_file as act_file,
    acts.source_sheet as act_sheet,
    acts.source_row as act_row
from core.interruptions
join core.event_losses using (interruption_id)
join core.events as events using (event_id, field, well)
-- A failure stands in the register and may have an act too; a restart's own place is its act's.
left join (
    select act_id, source_file, source_sheet, source_row from core.incidents where role = 'failure'
) as acts using (act_id)
where year(began_at) = $year and coalesce(field = $field, true) and is_momentary = $momentary
order by interruption, occurred_at, event_id
