-- One row is a run as it enters the fits. The 48-hour rule is truncation: a shorter run leaves
-- the sample, and every other is at risk only from that age. Censoring instead would raise the shape.
with ages as (
    select
        run_id, field, well, motor_group, pump_type, failed, is_compared,
        -- Ages within a run are scaled to the register's own figure for its length.
        if(
            seen_until = coalesce(stopped_at, as_of_end), run_days,
            run_days * (epoch(seen_until - started_at) / 86400 / span_days)
        ) as time_days,
        if(
            started_at >= since or span_days = 0, 0,
            run_days * least(epoch(since - started_at) / 86400 / span_days, 1)
        ) as age_at_entry
    from core.runs
    join work.life_spans using (run_id)
    cross join meta.build
    where is_seen
)

select *, least(greatest(age_at_entry, setting('rules.min_run_hours') / 24), time_days) as entry_days
from ages
where time_days * 24 >= setting('rules.min_run_hours')
