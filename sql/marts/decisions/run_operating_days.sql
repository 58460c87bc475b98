-- One row is a run with observed time, and how long it operated: its span less the stops within it.
with operated as (
    select run_id, sum(round(weight * date_diff('second', began_at, ended_at))::bigint) as seconds
    from core.operating_spans
    group by run_id
)

select
    run_id, started_at, manufacturer, motor_group, motor_type, pump_type, is_counted,
    coalesce(seconds, 0) / 86400 as operating_days
from core.runs
left join operated using (run_id)
where seconds is not null or is_counted
