-- One row is a failure mode of the company or a field in a year, with its expected yearly losses.
with shocks as (
    -- Wells that a common cause stops together are one draw of chance, not many.
    select
        year, field, mode,
        count(*) as events,
        bool_or(is_estimated) as is_estimated,
        sum(columns(['hours', 'tonnes', 'repairs']))
    from work.event_impacts
    group by year, field, mode, shock_id
),

priced as (
    -- A repair is paid for even where no event like it has a known loss of oil.
    select
        *, coalesce(repairs + tonnes * setting('oil_margin_per_tonne'), nullif(repairs, 0)) as money
    from shocks
),

totals as (
    select
        year,
        if(grouping(field) = 1, 'company', 'field') as level,
        coalesce(field, 'all') as key,
        mode,
        sum(events) as events,
        bool_or(is_estimated) as is_estimated,
        sum(hours)::double as total_hours,
        sum(tonnes)::double as total_tonnes,
        sum(money order by money) as total_money,
        -- The number of equal shocks that would vary as much: (Σx)² ÷ Σx².
        floor(total_tonnes ** 2 / nullif(sum(tonnes ** 2 order by tonnes), 0) + 1e-9) as oil_shocks,
        floor(total_money ** 2 / nullif(sum(money ** 2 order by money), 0) + 1e-9) as money_shocks
    from priced
    group by year, mode, rollup (field)
)

select
    year, level, key, mode, events, is_estimated,
    events * to_whole_year as yearly_frequency,
    if(has_hours, total_hours * to_whole_year, null) as expected_downtime_hours,
    if(has_tonnes, total_tonnes * to_whole_year, null) as expected_lost_oil_t,
    expected_lost_oil_t * oil.low_mean / oil_shocks as expected_lost_oil_low_t,
    expected_lost_oil_t * oil.high_mean / oil_shocks as expected_lost_oil_high_t,
    if(has_money, total_money * to_whole_year, null) as expected_loss,
    expected_loss * cash.low_mean / money_shocks as expected_loss_low,
    expected_loss * cash.high_mean / money_shocks as expected_loss_high,
    expected_loss / yearly_frequency as mean_loss
from totals
join work.member_years using (year, level, key)
left join marts.poisson_bounds as oil on oil.observed = oil_shocks
left join marts.poisson_bounds as cash on cash.observed = money_shocks
