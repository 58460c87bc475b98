-- One row is a period.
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
)

select
    row_number() over (order by period_kind, period_start)::integer as period_id,
    periods.*,
    least(next_start, as_of_end) as counted_until
from periods, meta.build
