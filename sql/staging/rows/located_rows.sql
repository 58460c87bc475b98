-- One row is a usable row of a file, with the well that it belongs to, or why it has none.
with usable as (
    select row_id, kind in ('register', 'combined') as is_run, field, well, well_key
    from raw.rows
    where is_usable and kind <> 'review'
),

registered as (
    select distinct field, well from usable where is_run and field is not null
),

-- For each well number, the fields that the registers and the other files give it.
numbers as (
    select
        well,
        bool_or(is_run) as has_runs,
        count(distinct field) filter (is_run) as register_fields,
        count(distinct field) as all_fields,
        min(field) filter (is_run) as only_field
    from usable
    group by well
)

select
    row_id,
    coalesce(registered.field, only_field, 'unknown') as field,
    usable.well,
    well_key,
    case
        when registered.field is not null then null
        when not has_runs then 'unknown_well'
        when usable.field is null then if(register_fields > 1, 'ambiguous_well', null)
        when register_fields > 0 then 'unknown_well'
        -- The register names no field, and the acts name several.
        when all_fields > 1 then 'ambiguous_well'
    end as issue
from usable
join numbers using (well)
left join registered on registered.field = usable.field and registered.well = usable.well
