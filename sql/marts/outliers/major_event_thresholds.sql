-- One row is the 2.5-beta threshold of the company or a field for a year.
with candidates as (
    select
        years.year, years.level, years.key,
        if(days.year < years.year, 'earlier_years', 'same_year') as basis,
        count(*) as basis_days,
        avg(ln(days.saidi_hours) order by day) as alpha,
        stddev_samp(ln(days.saidi_hours) order by day) as beta
    from work.member_years as years
    join work.daily_saidi as days using (member_id)
    where days.year between years.year - 5 and years.year
    group by all
    having basis_days >= 30
),

chosen as (
    select * from candidates
    qualify row_number() over (partition by year, level, key order by basis = 'same_year') = 1
)

select
    year, level, key, basis_days, alpha, beta,
    coalesce(basis, 'too_few_days') as basis,
    exp(alpha + 2.5 * beta) as threshold_hours
from work.member_years
left join chosen using (year, level, key)
