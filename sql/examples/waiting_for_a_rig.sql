-- How much of each field's downtime is waiting for a rig?
select key as field, year(period_start) as year, round(downtime_hours) as downtime_hours,
    round(100 * waiting_hours / nullif(downtime_hours, 0)) as waiting_per_cent
from marts.reliability_indices
where level = 'field' and period_kind = 'year'
order by field, year
