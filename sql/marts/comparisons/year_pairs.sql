-- One row is a headline index in the part of a period whose records are like those of a year
-- earlier, beside that year's. Where the streams that it needs agree on less than half of what
-- both registers cover, it is given on all of that, and is not comparable.
with pairs as (
    select
        level, key, period_id, index_name, basis,
        basis = now.basis_needed and now.lists_running_units
            and coalesce(now.data_basis = earlier.data_basis, false)
            and 2 * now.exposure >= max(now.exposure) over (partition by level, key, period_id, index_name)
            as is_comparable,
        now.value as compared_value,
        now.quantity as compared_quantity,
        now.exposure as compared_exposure,
        now.expected_by_age as compared_expected_by_age,
        now.shock_total as compared_shock_total,
        now.shock_squares as compared_shock_squares,
        now.all_failures as compared_all_failures,
        now.pulls as compared_pulls,
        now.operating_hours as compared_operating_hours,
        earlier.all_failures as previous_all_failures,
        earlier.pulls as previous_pulls,
        earlier.operating_hours as previous_operating_hours,
        earlier.value as previous_value,
        earlier.quantity as previous_quantity,
        earlier.exposure as previous_exposure,
        earlier.expected_by_age as previous_expected_by_age,
        earlier.shock_total as previous_shock_total,
        earlier.shock_squares as previous_shock_squares
    from work.headline_rates as now
    join work.headline_rates as earlier using (level, key, period_id, index_name, basis)
    where now.side = 'now' and earlier.side = 'before' and now.has_year_before
        and basis in ('register', now.basis_needed)
)

select * exclude (basis) replace (coalesce(is_comparable, false) as is_comparable)
from pairs
qualify row_number() over (
    partition by level, key, period_id, index_name
    order by is_comparable is not true, basis <> 'register'
) = 1
