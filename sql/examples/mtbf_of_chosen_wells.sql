-- What is the MTBF of a group of my own, here the wells of 15 tonnes a day or more?
-- Add up days and failures, then divide: a mean of the wells' own ratios would be wrong.
select year(period_start) as year, sum(failures) as failures,
    round(sum(operating_days) / nullif(sum(failures), 0)) as mtbf_days
from marts.reliability_indices
where level = 'well' and key in (
    select field || '/' || well from core.runs group by all having avg(oil_rate_tpd) >= 15
)
group by all
order by year
