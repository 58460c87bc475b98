-- Which pads most often stop all at once?
select field, pad, count(*) as times, sum(wells) as well_stops, round(sum(lost_oil_t)) as lost_oil_t
from marts.common_causes
group by field, pad
order by times desc, field, pad
limit 10
