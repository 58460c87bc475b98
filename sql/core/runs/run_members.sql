-- One row is a run and one of the members that it counts for. Shops exist where any run names one.
with keys as (
    select
        run_id,
        field,
        unnest(['company', 'shop', 'field', 'pad', 'well', 'motor_group', 'pump_type']) as level,
        unnest([
            'all', coalesce(shop, 'unknown'), field, field || '/' || coalesce(pad, 'unknown'),
            field || '/' || well, motor_group, pump_type
        ]) as key
    from core.runs
)

select
    run_id, level, key,
    if(level in ('field', 'pad', 'well'), field, null) as field,
    dense_rank() over (order by level, key)::integer as member_id
from keys
where level <> 'shop' or exists (from core.runs where shop is not null)
