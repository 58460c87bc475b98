-- One row is a condition or a reading as it is finally stated.
select
    located.field, located.well, measured_at, name,
    arg_max(value, row_id) as value,
    max(row_id) as row_id
from raw.measures
join raw.rows using (row_id)
join raw.located_rows as located using (row_id)
semi join raw.merged_runs as runs
    on runs.field = located.field and runs.well = located.well and runs.issue is null
where kind in ('conditions', 'readings') and issue is null
group by located.field, located.well, measured_at, name
