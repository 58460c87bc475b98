-- One row is a level in a year, with the χ² of its members' failures against one common rate.
with members as (
    select year(period_start) as year, level, key, failures, operating_days
    from marts.reliability_indices
    where period_kind = 'year' and level not in ('company', 'well') and operating_days > 0
),

pooled as (
    select year, level, sum(failures) / sum(operating_days order by key) as rate
    from members
    group by all
),

expectations as (
    select *, operating_days * rate as expected
    from members
    join pooled using (year, level)
)

select
    year,
    level,
    count(*) as members,
    count(*) - 1 as degrees_of_freedom,
    sum(failures) as failures,
    sum((failures - expected) ** 2 / expected order by key) as chi_square,
    min(expected) >= 1 and sum(failures) >= 5 * count(*) as has_enough_failures
from expectations
group by all
