-- One row is a run with observed time, and how long it operated: its span less the stops within it.
with standing as (
    select run_id, round(sum(-weight * date_diff('second', began_at, ended_at))) as seconds
    from (
        select run_id, began_at, ended_at, -1 as weight from core.downtime_spans where state = 'in_run'
        union all
        select run_id, began_at, ended_at, weight from work.time_corrections
    )
    group by all
)

select
    run_id, started_at, manufacturer, motor_group, motor_type, pump_type, is_counted,
    (coalesce(date_diff('second', began_at, ended_at), 0) - coalesce(standing.seconds, 0)) / 86400
        as operating_days
from core.runs as runs
left join (from core.service_spans where state = 'in_run') using (run_id)
left join standing using (run_id)
where began_at is not null or is_counted
