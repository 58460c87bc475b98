-- One row is a stretch of a run that adds to its operating time, or takes from it.
select run_id, began_at, ended_at, 1 as weight from core.service_spans where state = 'in_run'
union all
select run_id, began_at, ended_at, -1 from core.downtime_spans where state = 'in_run'
union all
select run_id, began_at, ended_at, weight from work.time_corrections
