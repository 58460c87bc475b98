-- Does any manufacturer or repair shop differ from the others by more than chance?
select year, span, dimension, name, failures, round(mtbf_days) as mtbf_days, verdict
from marts.scorecards
where level = 'company' and year = (select year(as_of) from meta.build)
order by span, dimension, name
