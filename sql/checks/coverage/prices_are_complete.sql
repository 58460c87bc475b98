-- warning
with needs as (
    select
        year(period_start) as year,
        case
            when loss_status = 'no_durations' then message('check.prices_are_complete.durations')
            when loss_status = 'no_oil_rates' then message('check.prices_are_complete.oil_rates')
            when setting('oil_margin_per_tonne') is null
                then message('check.prices_are_complete.margin')
            else message('check.prices_are_complete.costs')
        end as need
    from marts.reliability_indices
    where level = 'company' and period_kind = 'year'
        and loss_status in ('no_prices', 'no_oil_rates', 'no_durations')
        and coalesce(setting('oil_margin_per_tonne'), setting('workover_cost')) is not null
)

select
    format(message('check.prices_are_complete.problem'), string_agg(year, ', ' order by year), need)
        as problem
from needs
group by need
