-- One row is a column that the form offers as a filter. A row of the cut can narrow any other.
with of_runs as (
    unpivot (
        select list(distinct columns([
            'shop', 'field', 'manufacturer', 'repair_shop', 'contractor', 'motor_group', 'motor_type',
            'pump_type'
        ]))
        from core.runs
    )
    on columns(*) into name name value options
)

select name, list_sort(list_distinct(options)) as options
from (
    from of_runs
    union all
    select name, list(distinct value) from core.run_attributes
    where name not in (select name from of_runs)
    group by name
)
where length(list_distinct(options)) between 2 and 60
