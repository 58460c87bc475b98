-- One row is a member's month that can be tested against its own 24 months before: those in which
-- the same fields were covered, and failures were counted by the same rule.
with with_baseline as (
    select
        period_start as month, level, key, failures, operating_days, season_factor, season_weight,
        count(*) over baseline as baseline_months,
        sum(failures) over baseline as baseline_failures,
        -- A decimal sum is the same in any order.
        (sum(operating_days::decimal(18, 6)) over baseline)::double as baseline_operating_days,
        (sum((operating_days * season_factor)::decimal(18, 6)) over baseline)::double
            as baseline_season_days
    from work.period_totals
    join work.season_factors on month = period_start
    where basis = 'whole' and period_kind = 'month' and level <> 'pad' and exposure_days > 0
    window baseline as (
        partition by level, key, fields_seen, counting_rule order by period_start
        range between interval 24 month preceding and interval 1 month preceding
    )
)

select
    *,
    operating_days * season_factor * baseline_failures / baseline_season_days as expected_failures,
    failures / expected_failures as rate_ratio,
    -- False alarms are shared out by level, so that many pump types do not hide a field's alert.
    setting('risk.false_alarm_chance') / (4 + exists (from core.runs where shop is not null)::integer)
        / count(*) over (partition by month, level)
        as p_threshold
from with_baseline
where baseline_months >= 3
