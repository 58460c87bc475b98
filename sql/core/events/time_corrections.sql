-- One row is a stretch of a run for which operating time is stated. Adding `weight` times its
-- length turns the time from dates into the stated time.
with periods as (
    select stated.*
    from staging.operating_time as stated, meta.build
    where ended_at <= as_of_end
),

-- The hours are spread over the time in which the well had a unit, and never exceed it.
shares as (
    select
        run_id,
        greatest(began_at, started_at) as since,
        least(ended_at, stopped_at) as ends,
        least(
            operating_hours * 3600 / sum(epoch(ends - since)) over (partition by field, well, began_at), 1
        ) as share
    from periods
    join core.runs using (field, well)
    where since < ends
),

stretches as (
    select run_id, began_at, ended_at, false as is_down from core.service_spans where state = 'in_run'
    union all
    select run_id, began_at, ended_at, true from core.downtime_spans where state = 'in_run'
)

select
    run_id,
    greatest(began_at, since) as began_at,
    least(ended_at, ends) as ended_at,
    -- The stated time already leaves out the stops within it, so they are given back.
    if(is_down, 1, share - 1) as weight
from stretches
join shares using (run_id)
where began_at < ends and ended_at > since and weight <> 0
