-- One row is a planned pull whose wait for the next start falls within the year.
select
    field, well, stopped_at, ended_at as waited_until, stop_reason,
    source_file, source_sheet, source_row
from core.service_spans
join core.runs using (run_id, field, well)
where state = 'after_planned_pull' and coalesce(field = $field, true)
    and began_at < make_date($year + 1, 1, 1) and ended_at > make_date($year, 1, 1)
order by stopped_at, run_id
