-- blocking
with staged as (
    select source_file, source_sheet, source_row from staging.runs
    union select source_file, source_sheet, source_row from staging.acts
    union select source_file, source_sheet, source_row from staging.readings
    union select rows.source_file, rows.source_sheet, rows.source_row
    from raw.measured_values as measured
    join raw.row_dispositions as rows using (row_id)
    semi join staging.well_conditions as conditions
        on (conditions.field, conditions.well, conditions.measured_at)
            = (measured.field, measured.well, measured.measured_at)
    union select source_file, source_sheet, source_row from raw.decisions
    union select source_file, source_sheet, source_row from staging.jobs
    union select source_file, source_sheet, source_row from staging.operating_time
    union select source_file, source_sheet, source_row from raw.context_rows
)

select
    format(
        message('check.every_row_is_accounted_for.miscounted'),
        source_file, rows_read, rows_kept, rows_rejected, rows_duplicate, rows_not_data
    ) as problem
from meta.source_files
where rows_read <> rows_kept + rows_rejected + rows_duplicate + rows_not_data
union all
select format(message('check.every_row_is_accounted_for.lost'), source_file, source_row)
from raw.row_dispositions
anti join staged using (source_file, source_sheet, source_row)
where disposition = 'kept'
