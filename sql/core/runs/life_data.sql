-- One row is a run as it enters the fits. The 48-hour rule is truncation: a shorter run leaves
-- the sample, and every other is at risk only from that age. Censoring instead would raise the shape.
select
    run_id,
    field,
    well,
    motor_group,
    pump_type,
    run_days as time_days,
    is_counted as failed,
    least(greatest(runs.entry_days, setting('rules.min_run_hours') / 24), run_days) as entry_days
from core.runs as runs
join core.observation using (field)
cross join meta.build
where
    coalesce(stopped_at, as_of_end) >= observed_from
    and run_days * 24 >= setting('rules.min_run_hours')
