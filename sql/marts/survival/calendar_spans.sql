-- One row is a run within the covered time, in days from the start of the records. A well that
-- failed and was not started again is observed for as long as it stays in service.
with days as (
    select
        run_id, field, well, motor_group, outcome,
        failed and is_counted as is_counted,
        is_compared,
        concat(greatest(lives.since, observed_from), lives.until) as covered_days,
        [epoch(moment - observation_start::timestamp) / 86400 for moment in [
            greatest(started_at, lives.since, observed_from), seen_until, lives.until,
            log.since, log.until
        ]] as day
    from core.runs
    join work.life_spans as lives using (run_id)
    join core.observation using (field)
    join (from work.stream_spans where stream = 'stops') as log using (field)
    cross join meta.build
    where is_seen and seen_until >= observed_from
)

select
    run_id, 'all' as company, field, motor_group, is_counted, is_compared, covered_days,
    dense_rank() over (order by field, well) as well_number,
    day[1] as from_day,
    day[2] as to_day,
    min(from_day) over (partition by field, well) as well_from_day,
    least(to_day + if(outcome = 'failed', setting('rules.max_idle_days'), 0), day[3]) as observed_to_day,
    -- The part of the run that the log of short stops covers.
    greatest(from_day, day[4]) as log_from_day,
    greatest(least(to_day, day[5]), log_from_day) as log_to_day
from days
