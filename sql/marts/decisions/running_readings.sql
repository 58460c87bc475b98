-- One row is a reading taken on a unit that is still running, up to the as-of date.
select
    run_id,
    field,
    well,
    parameter,
    measured_at,
    epoch(measured_at - as_of_end) / 86400 as day,  -- 0 is the end of the as-of date
    value
from staging.readings
join core.runs using (field, well)
cross join meta.build
where outcome = 'running' and measured_at >= started_at and measured_at < as_of_end
    and value is not null
