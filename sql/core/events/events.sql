-- One row is an unplanned event in the covered time: a failure, or a stop with a restart.
with described as (
    -- A failure has its run's labels and place in the files; a restart has its act's.
    select
        event_id, is_counted,
        component, assembly, mode, branch, cause, category, cause_group, origin, onset,
        source_file, source_sheet, source_row
    from work.event_times
    join core.runs using (run_id)
    where kind = 'failure'
    union all
    select
        event_id, false,
        component, assembly, mode, branch, cause, category, cause_group, origin, onset,
        source_file, source_sheet, source_row
    from work.event_times
    join core.incidents using (act_id)
    where kind = 'restart'
)

select
    events.*,
    described.* exclude (event_id),
    runs.field, runs.pad, runs.well, runs.motor_group, runs.pump_type, runs.oil_rate_tpd
from work.event_times as events
join described using (event_id)
join core.runs as runs using (run_id)
where is_observed
