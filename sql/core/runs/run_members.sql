-- One row is a run and one of the six members that it counts for.
with keys as (
    select
        run_id,
        field,
        unnest(['company', 'field', 'pad', 'well', 'motor_group', 'pump_type']) as level,
        unnest([
            'all', field, field || '/' || coalesce(pad, 'unknown'), field || '/' || well,
            motor_group, pump_type
        ]) as key
    from core.runs
)

select
    run_id, level, key,
    if(level in ('field', 'pad', 'well'), field, null) as field,
    dense_rank() over (order by level, key)::integer as member_id
from keys
