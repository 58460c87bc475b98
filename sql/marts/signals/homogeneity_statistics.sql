-- One row is a level in a year, with the χ² of its members' failures against one common rate.
-- In a year whose fields differ in having acts, all failures count.
with uneven_years as (
    select year from work.member_years group by year having min(counting_rule) < max(counting_rule)
),

members as (
    select
        year(period_start) as year, level, key, operating_days,
        if(year in (from uneven_years), all_failures, failures) as failures
    from work.period_totals
    where basis = 'whole' and period_kind = 'year' and level not in ('company', 'well')
        and exposure_days > 0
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
