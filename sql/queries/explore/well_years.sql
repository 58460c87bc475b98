select
    year(period_start) as year, operating_days, failures, all_failures, interruptions, downtime_hours,
    lost_oil_t, loss
from marts.reliability_indices
where level = 'well' and period_kind = 'year' and key = $field || '/' || $well
order by year desc
