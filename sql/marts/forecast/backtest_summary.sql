-- One row is the backtests of one level taken together. Decimals keep the sums exact in any order.
select
    level,
    count(*) as forecasts,
    count_if(is_covered) as covered,
    count_if(beats_naive) as better_than_naive,
    sum(error::decimal(18, 6)) / sum(actual) as bias_ratio,
    sum(abs(error)::decimal(18, 6)) / sum(actual) as absolute_error_ratio,
    sum(abs(naive_error)) / sum(actual) as naive_absolute_error_ratio
from marts.forecast_backtest
group by level
