-- One row is a workover, with the last row that tells of it.
select
    located.field, located.well, job_started_at as started_at, job_type,
    arg_max(repair_cost, row_id) as repair_cost,
    max(row_id) as row_id
from raw.rows
join raw.located_rows as located using (row_id)
semi join raw.merged_runs as runs
    on runs.field = located.field and runs.well = located.well and runs.issue is null
where kind = 'jobs' and issue is null
group by located.field, located.well, job_started_at, job_type
