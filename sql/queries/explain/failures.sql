-- One row is a run that failed in the year, with its row in the register and its act's.
select
    events.field,
    events.well,
    events.occurred_at as failed_at,
    run_days,
    coalesce('no: ' || exclusion, 'yes') as counted,
    epoch(ended_at - events.occurred_at) / 3600 as restoration_hours,
    events.component,
    events.source_file,
    events.source_sheet,
    events.source_row,
    acts.source_file as act_file,
    acts.source_sheet as act_sheet,
    acts.source_row as act_row
from core.events as events
join core.runs using (run_id)
left join core.incidents as acts on acts.act_id = events.act_id
where kind = 'failure' and year(events.occurred_at) = $year and coalesce(events.field = $field, true)
order by failed_at, event_id
