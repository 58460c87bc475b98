-- One row is a run or an act, as a snapshot keeps it: what identifies it, what it says that can move
-- a figure, and the time that it can affect. `end_facts` are known only once it has ended.
with runs as (
    select
        run_id, field, well, started_at, stopped_at, source_file, source_sheet, source_row,
        row_number() over (partition by field, well, started_at order by run_id) as same_start_number,
        -- A start makes the wait since a planned pull count as service.
        coalesce(lag(if(outcome = 'pulled', stopped_at, null)) over history, started_at)
            as affects_from,
        least(
            next_started_at,
            as_of_end,
            stopped_at + to_seconds(setting('rules.max_idle_days') * 86400)
        ) as affects_until
    from core.runs, meta.build
    window history as (partition by field, well order by started_at, stopped_at nulls last, run_id)
)

select
    'run' as record_kind, runs.field, runs.well,
    runs.started_at || '#' || same_start_number as identity,
    runs.started_at as began_at,
    runs.stopped_at as ended_at,
    null::timestamp as describes_stop_at,
    'oil_rate_tpd=' || oil_rate_tpd as facts,
    nullif(
        concat_ws(', ', stop_kind, 'stop_reason=' || stop_reason, 'run_days=' || stated_run_days), ''
    ) as end_facts,
    affects_from, affects_until,
    runs.source_file, runs.source_sheet, runs.source_row
from runs
join work.known_runs using (run_id)

union all

select
    'act', acts.field, acts.well, act_key, occurred_at, acts.restored_at, runs.stopped_at,
    nullif(concat_ws(
        ', ',
        if(planned, 'planned', null),
        -- Only these two components take a failure out of MTBF.
        if(component in ('tubing', 'surface'), 'component=' || component, null),
        'repair_cost=' || repair_cost
    ), ''),
    null,
    least(occurred_at, runs.stopped_at),
    if(restored_later, as_of_end, greatest(occurred_at, acts.restored_at, runs.affects_until)),
    acts.source_file, acts.source_sheet, acts.source_row
from work.known_acts
join staging.acts as acts using (act_id)
join staging.act_labels using (act_id)
left join runs on runs.run_id = ended_run_id
cross join meta.build
