-- One row is a stretch of a well's observed service: a run, or the wait that follows it.
with spans as (
    select
        run_id, field, well, 'in_run' as state,
        started_at as since,
        coalesce(stopped_at, as_of_end) as until
    from core.runs, meta.build
    union all
    select
        run_id, field, well, if(outcome = 'failed', 'after_failure', 'after_planned_pull'),
        stopped_at,
        served_until
    from core.runs
    join work.run_facts using (run_id)
    where stopped_at is not null
)

select *, greatest(since, observed_from) as began_at, least(until, observed_until) as ended_at
from spans
join core.observation using (field)
where began_at < ended_at
