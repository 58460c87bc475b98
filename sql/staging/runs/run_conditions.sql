-- One row is a numeric well condition of a run.
with stated as (
    select
        run_id,
        name as condition,
        arg_max(value, row_id) as value,
        any_value(final_run_days) as run_days,
        any_value(epoch(stop - start)) as span
    from raw.measures
    join raw.run_rows using (row_id)
    join raw.accepted_runs using (run_row)
    group by run_id, name
),

-- A column that only restates the run's length would seem to explain every failure.
restated_lengths as (
    select condition
    from stated
    group by condition
    having
        (regr_count(value, span) >= 10 and corr(value, span) between 0.99 and 1.01)
        or (regr_count(value, run_days) >= 10 and corr(value, run_days) between 0.99 and 1.01)
)

select run_id, condition, value
from stated
anti join restated_lengths using (condition)
