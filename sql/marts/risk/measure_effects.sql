-- One row is a measure for the company or a field in a year: hours → tonnes → revenue → profit.
with assumptions as (
    select
        savings.*,
        name as measure,
        field, component, mode, cause, cut_events_pct, shorten_repairs_pct,
        cost * cost_share as cost,
        yearly_cost * cost_share as yearly_cost,
        other_expenses_change * cost_share as other_expenses_change,
        setting('oil_margin_per_tonne') as oil_margin_per_tonne,
        setting('risk.oil_price_per_tonne') as oil_price_per_tonne,
        if(level = 'company', setting('risk.yearly_revenue'), null) as revenue_before
    from work.measure_savings as savings
    join work.measures using (name)
)

select
    *,
    oil_saved_t * oil_price_per_tonne as revenue_gain,
    oil_saved_t * oil_margin_per_tonne + repair_cost_saved - yearly_cost as operating_profit_gain,
    operating_profit_gain - other_expenses_change as net_profit_gain,
    net_profit_gain > 0 as pays_back,
    if(pays_back, cost / net_profit_gain, null) as payback_years,

    revenue_before - setting('risk.yearly_costs') as operating_profit_before,
    operating_profit_before + operating_profit_gain as operating_profit_after,
    operating_profit_before - setting('risk.yearly_other_expenses') as net_profit_before,
    net_profit_before + net_profit_gain as net_profit_after,
    net_profit_before / revenue_before as profitability_before,
    net_profit_after / (revenue_before + revenue_gain) as profitability_after,

    case
        when has_no_events then 'no_events'
        when hours_saved is null then 'no_durations'
        when oil_saved_t is null then 'no_oil_rates'
        when net_profit_gain is null then 'no_prices'
        else 'ok'
    end as status
from assumptions
