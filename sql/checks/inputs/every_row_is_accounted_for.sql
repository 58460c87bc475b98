-- blocking: Every row read is kept, rejected, a duplicate or not data, and every kept row is in staging.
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
)

select
    format(
        '{}: {} rows were read, but {} kept, {} rejected, {} duplicate and {} not data',
        source_file, rows_read, rows_kept, rows_rejected, rows_duplicate, rows_not_data
    ) as problem
from meta.source_files
where rows_read <> rows_kept + rows_rejected + rows_duplicate + rows_not_data
union all
select format('{} row {} was kept, but is in no table', source_file, source_row)
from raw.row_dispositions
anti join staged using (source_file, source_sheet, source_row)
where disposition = 'kept'
