-- warning: The records reach the as-of date. Time without records counts as time without failures.
with newest as (
    select greatest(
        (select max(greatest(started_at, stopped_at)) from core.runs),
        (select max(occurred_at) from core.incidents)
    )::date as recorded_on
)

select
    format('the newest record is of {}, {} days before {}', recorded_on, as_of - recorded_on, as_of)
        as problem
from newest, meta.build
where as_of - recorded_on > setting('checks.stale_days')
