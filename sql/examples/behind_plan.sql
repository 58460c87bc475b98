-- Which shops and fields are behind their plan by more than chance?
select year(period_start) as year, level, key, index_name, round(value, 2) as value, target
from marts.target_results
where period_kind = 'year' and verdict = 'missed'
order by year desc, shortfall desc
