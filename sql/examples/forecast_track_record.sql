-- How did the forecast do in earlier years, beside "same as last year"?
select period_start, round(expected) as expected, low, high, actual, same_as_last_year
from marts.forecast_backtest
where level = 'company'
order by period_start
