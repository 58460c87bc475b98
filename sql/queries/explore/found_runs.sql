select field, well, started_at, stopped_at, outcome, stop_reason, motor_serial, motor_type, manufacturer
from core.runs
where regexp_matches(motor_serial, $phrase) or regexp_matches(stop_reason, $phrase)
order by started_at desc, run_id
