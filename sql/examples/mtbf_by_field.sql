-- How does each field's MTBF move from year to year, and how sure is each figure?
select key as field, year(period_start) as year, failures,
    round(mtbf_days) as mtbf_days, round(mtbf_low_days) as low, round(mtbf_high_days) as high
from marts.reliability_indices
where level = 'field' and period_kind = 'year'
order by field, year
