-- Does any manufacturer or repair shop differ from the others, in like wells, by more than chance?
select year, span, dimension, name, failures, round(mtbf_days) as mtbf_days,
    round(mtbf_ratio, 2) as plain_ratio, round(adjusted_mtbf_ratio, 2) as adjusted_ratio, verdict
from marts.scorecards
where level = 'company' and year = (select year(as_of) from meta.build)
order by span, dimension, name
