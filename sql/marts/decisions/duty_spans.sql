-- One row is a stretch of a running unit's life with unchanged conditions, running or standing.
-- Units of wells with no conditions on record are absent.
with conditions as (
    -- A figure that a row leaves blank stays as it was.
    select
        field,
        well,
        measured_at,
        last_value(temperature_c ignore nulls) over so_far as temperature_c,
        last_value(load_pct ignore nulls) over so_far as load_pct
    from staging.well_conditions, meta.build
    where measured_at < as_of_end and coalesce(temperature_c, load_pct) is not null
    window so_far as (partition by field, well order by measured_at)
),

units as (
    select run_id, field, well, started_at, as_of_end
    from core.runs
    semi join conditions using (field, well)
    cross join meta.build
    where outcome = 'running'
),

stops as (
    -- A stop of unknown length takes no time, but its restart counts.
    select run_id, occurred_at, coalesce(ended_at, if(is_open, as_of_end, occurred_at)) as ended_at
    from core.events
    join units using (run_id)
    where kind = 'restart'
),

changes as (
    select run_id, started_at as moment, 0 as stopping, 0 as restarting from units
    union all
    select run_id, measured_at, 0, 0 from units join conditions using (field, well)
    union all
    select run_id, occurred_at, 1, 0 from stops
    union all
    select run_id, ended_at, 0, 1 from stops
),

moments as (
    select
        run_id, field, well, as_of_end,
        greatest(moment, started_at) as began_at,
        sum(stopping) as stopping,
        sum(restarting) as restarting
    from changes
    join units using (run_id)
    where moment < as_of_end
    group by all
)

select
    run_id,
    began_at,
    epoch(coalesce(lead(began_at) over in_order, as_of_end) - began_at) / 86400 as days,
    restarting::integer as restarts,
    sum(stopping - restarting) over in_order > 0 or load_pct is not distinct from 0 as is_idle,
    temperature_c,
    load_pct
from moments
asof left join conditions
    on moments.field = conditions.field
    and moments.well = conditions.well
    and began_at >= measured_at
window in_order as (partition by run_id order by began_at)
