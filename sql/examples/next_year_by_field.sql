-- How many failures and workovers should each field budget for?
select key as field, round(expected) as failures, low, high, round(workovers) as workovers,
    round(cost) as cost
from marts.failure_forecast
where level = 'field' and horizon_months = 12
order by failures desc
