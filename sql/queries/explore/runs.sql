select
    field, well, started_at, stopped_at, outcome, run_days,
    operating_seconds / 86400 as operating_days, failures, pump_type, motor_type, manufacturer,
    source_file, source_row
from run_exposure($first_day, $last_day)
join core.runs using (run_id)
where true{and_chosen}
order by field, well, started_at, run_id
