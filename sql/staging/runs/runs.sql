-- One row is a run as the registers finally state it.
with motors as (
    select designation as motor_type, power_kw from staging.equipment where kind = 'motor'
),

answered as (
    select run_row, choice
    from raw.unexplained_stops
    join raw.answers using (question_key)
    where choice in ('failure', 'planned')
),

equipped as (
    select runs.* replace (
        coalesce(nullif(motor_power_kw, 0), power_kw) as motor_power_kw,
        coalesce(pump_type, 'unknown') as pump_type,
        coalesce(stop_kind, choice) as stop_kind
    )
    from raw.accepted_runs as runs
    left join motors using (motor_type)
    left join answered using (run_row)
)

select
    run_id, field, pad, well,
    start as started_at,
    stop as stopped_at,
    coalesce(stop <> stop::date, false) as stopped_has_time,
    if(pulled_at >= stop, pulled_at, null) as pulled_at,
    stop_reason,
    if(stop is null, null, stop_kind) as stop_kind,
    if(adjustment = 'stop_from_run_days', run_days, final_run_days) as stated_run_days,
    if(adjustment = 'stop_from_idle_well', greatest(idle_since, stop), null) as listed_idle_at,
    coalesce(motor_group, 'unknown') as motor_group,
    columns(getvariable('register_columns')),
    source_file, source_sheet, source_row
from equipped
left join raw.motor_groups on motor_power_kw > above_kw and motor_power_kw <= up_to_kw
