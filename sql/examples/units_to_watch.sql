-- Which running units put most at risk in the next 90 days, and why?
select rank, field, well, round(age_days) as age_days, round(chance_90d, 2) as chance_90d,
    round(expected_lost_oil_t) as expected_lost_oil_t, explanation, backtest_verdict
from marts.watch_list
order by rank
limit 20
