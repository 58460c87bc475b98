-- One row is something that was changed or left out in a row that was otherwise used.
with starts as (
    select run_row, arg_min(started_at, row_id) as first_start
    from raw.run_rows
    join raw.rows using (row_id)
    group by run_row
),

notes as (
    select row_id, issue, column_name, value from raw.faults where not rejects
    union all
    select run_row, adjustment, 'stopped_at', stated_stop::text
    from raw.merged_runs
    where adjustment is not null
    union all
    select run_row, 'start_from_installation', 'started_at', null from raw.merged_runs where started_at is null
    union all
    select run_row, 'stop_from_pull', 'stopped_at', null
    from raw.merged_runs
    where coalesce(stopped_at, occurred_at) is null and pulled_at is not null
    union all
    select run_row, 'start_corrected', 'started_at', started_at::text
    from raw.merged_runs
    join starts using (run_row)
    where first_start <> started_at
)

select
    source_file, source_sheet, source_row, notes.column_name, notes.value, rule as note, notes.issue
from notes
join raw.issues using (issue)
join raw.row_dispositions using (row_id)
where disposition = 'kept'
