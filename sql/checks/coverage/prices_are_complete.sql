-- warning: Where one price is set, the rest of what a loss in money needs is known too.
with needs as (
    select
        year(period_start) as year,
        case
            when loss_status = 'no_durations' then 'restoration times in the acts'
            when loss_status = 'no_oil_rates' then 'oil rates in the register'
            when setting('oil_margin_per_tonne') is null then 'the setting `oil_margin_per_tonne`'
            else 'the setting `workover_cost`, or repair costs in the acts'
        end as need
    from marts.reliability_indices
    where level = 'company' and period_kind = 'year'
        and loss_status in ('no_prices', 'no_oil_rates', 'no_durations')
        and coalesce(setting('oil_margin_per_tonne'), setting('workover_cost')) is not null
)

select
    format('There is no loss in money for {}: it needs {}.', string_agg(year, ', ' order by year), need)
        as problem
from needs
group by need
