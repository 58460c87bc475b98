with stated as (
    select run_id, condition as parameter, value::text as reading from staging.run_conditions
    union all
    select run_id, name, value from core.run_attributes
    union all
    select run_id, 'oil_rate_tpd', oil_rate_tpd::text from core.runs where oil_rate_tpd is not null
)
select started_at, parameter, reading, source_file, source_row
from stated
join core.runs using (run_id)
where field = $field and well = $well
order by started_at desc, parameter
