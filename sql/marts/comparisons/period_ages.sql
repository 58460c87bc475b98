-- One row is the company or a field in a part of a period, with the counted failures that the ages
-- of its units alone would give.
with by_slice as (
    -- A decimal sum is the same in any order.
    select field, slice_start, sum(expected::decimal(18, 9)) as expected
    from work.age_expectations as ages
    join work.slice_days as days on days.day = ages.day::date
    group by all
)

select
    if(grouping(field) = 1, 'company', 'field') as level,
    coalesce(field, 'all') as key,
    period_id, basis, side,
    sum(expected)::double as expected_by_age
from by_slice
join work.like_slices using (field, slice_start)
group by period_id, basis, side, rollup (field)
