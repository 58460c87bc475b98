-- blocking
with amounts as (
    select
        level, key, year(period_start) as year, period_kind,
        sum(columns([
            'service_hours', 'operating_days', 'downtime_hours', 'planned_downtime_hours',
            'interruptions', 'momentary_interruptions', 'failures', 'all_failures', 'lost_oil_t'
        ]))::double
    from marts.reliability_indices
    where period_kind in ('month', 'year') and level <> 'well'
    group by level, key, year, period_kind
),

compared as (
    select
        level, key, year, amount,
        coalesce(sum(value) filter (period_kind = 'month'), 0) as months,
        coalesce(sum(value) filter (period_kind = 'year'), 0) as whole
    from amounts
    unpivot (value for amount in (columns(* exclude (level, key, year, period_kind))))
    group by all
)

select
    *,
    format(message('check.months_add_up_to_years.problem'),
        year, amount, months, level, key, whole) as problem
from compared
where abs(months - whole) > 1e-9 * greatest(whole, 1)
order by all
