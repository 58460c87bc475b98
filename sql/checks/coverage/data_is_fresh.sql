-- warning
with newest as (
    select greatest(
        (select max(greatest(started_at, stopped_at)) from core.runs),
        (select max(occurred_at) from core.incidents)
    )::date as recorded_on
)

select
    format(message('check.data_is_fresh.problem'), recorded_on, as_of - recorded_on, as_of)
        as problem
from newest, meta.build
where as_of - recorded_on > setting('checks.stale_days')
