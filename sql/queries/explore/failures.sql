select
    field, well, started_at, stopped_at, run_days, is_counted, component, cause, responsible, claim,
    loss, source_file, source_row
from marts.failure_log
where is_covered and stopped_at::date between $first_day and $last_day
    and (is_counted or not $counted_only){and_chosen}
order by stopped_at desc, field, well, run_id
