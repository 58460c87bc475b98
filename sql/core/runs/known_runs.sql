-- One row is a run as it stood at the end of the as-of date: a later stop is not seen.
with newest as (
    select max(greatest(started_at, stopped_at)) as recorded_at from staging.runs
),

stated as (
    -- A look into the past does not know that a well would be listed as idle.
    select runs.* replace (
        if(listed_idle_at >= as_of_end and recorded_at >= as_of_end, null, stopped_at) as stopped_at
    )
    from staging.runs as runs, meta.build, newest
),

seen as (
    select
        runs.* replace (
            case when stopped_at < as_of_end then stopped_at end as stopped_at,
            case when pulled_at < as_of_end then pulled_at end as pulled_at,
            case when stopped_at < as_of_end then stop_reason end as stop_reason,
            case when stopped_at < as_of_end then stated_run_days end as stated_run_days
        ),
        as_of_end
    from stated as runs, meta.build
    where started_at < as_of_end
)

select
    * replace (
        coalesce(
            last_value(shop ignore nulls) over history,
            first_value(shop ignore nulls) over (history rows between current row and unbounded following)
        ) as shop
    ),
    lead(started_at) over history as next_started_at
from seen
window history as (partition by field, well order by started_at, stopped_at nulls last, run_id)
