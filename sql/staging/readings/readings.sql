-- One row is a reading of a parameter that may drift to a limit.
select
    readings.field, readings.well, readings.measured_at, name as parameter, value,
    source_file, source_sheet, source_row
from raw.measured_values as readings
join raw.rows using (row_id)
where name not in ('temperature_c', 'load_pct')
