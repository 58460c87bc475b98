select
    field, well, started_at, stopped_at, outcome, run_days, stop_reason, component, cause, source_file,
    source_row
from core.runs
where field = $field and well = $well
order by started_at desc, run_id desc
