-- blocking
with amounts as (
    select
        period_kind, period_start, level,
        coalesce(sum(columns([
            'service_hours', 'operating_days', 'downtime_hours', 'planned_downtime_hours',
            'interruptions', 'momentary_interruptions', 'failures', 'all_failures', 'lost_oil_t'
        ])), 0)::double
    from marts.reliability_indices
    group by period_kind, period_start, level
),

totals as (
    from amounts
    unpivot (value for amount in (columns(* exclude (period_kind, period_start, level))))
),

expected as (
    select period_kind, period_start, amount, levels.level, value as company
    from totals, (
        select unnest(['field', 'pad', 'well', 'motor_group', 'pump_type'])
        union select 'shop' from core.runs where shop is not null
    ) as levels (level)
    where totals.level = 'company' and (levels.level <> 'well' or period_kind = 'year')
)

select
    *,
    format(message('check.members_add_up_to_company.problem'),
        period_kind, period_start, level, amount, coalesce(value, 0), company) as problem
from expected
left join totals using (period_kind, period_start, amount, level)
where abs(coalesce(value, 0) - company) > 1e-9 * greatest(company, 1)
order by all
