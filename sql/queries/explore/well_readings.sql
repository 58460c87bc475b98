with measured as (
    from staging.readings
    union all by name
    from staging.well_conditions unpivot (value for parameter in (temperature_c, load_pct))
)
select measured_at, parameter, value as reading, source_file, source_row
from measured
where field = $field and well = $well and measured_at < (select as_of_end from meta.build)
order by measured_at desc, parameter
