-- One row is a well's working conditions at one moment.
with conditions as (
    select
        field, well, measured_at,
        any_value(value) filter (name = 'temperature_c') as temperature_c,
        any_value(value) filter (name = 'load_pct' and value >= 0) as load_pct,
        max(row_id) as row_id
    from raw.measured_values
    where name in ('temperature_c', 'load_pct')
    group by field, well, measured_at
)

select conditions.*, source_file, source_sheet, source_row
from conditions
join raw.rows using (row_id)
