-- One row is a period. One that the as-of date cuts also gets a row for the same days a year
-- earlier (`is_prior_ytd`). That is never published; it lets a part of a year be compared fairly.
with months as (
    select unnest(range(date_trunc('month', observation_start), as_of_end, interval 1 month)) as month
    from meta.build
),

periods as (
    select 'month' as period_kind, month as period_start, month + interval 1 month as next_start
    from months
    union
    select 'year', date_trunc('year', month), date_trunc('year', month) + interval 1 year
    from months
    union
    select 'rolling_12m', month - interval 11 month, month + interval 1 month
    from months
),

with_prior_ytd as (
    select periods.*, least(next_start, as_of_end) as counted_until, false as is_prior_ytd
    from periods, meta.build
    union all
    select
        period_kind, period_start - interval 1 year, next_start - interval 1 year,
        as_of_end - interval 1 year, true
    from periods, meta.build
    where next_start > as_of_end
)

select row_number() over (order by is_prior_ytd, period_kind, period_start)::integer as period_id, *
from with_prior_ytd
