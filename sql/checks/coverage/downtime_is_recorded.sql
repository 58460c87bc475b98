-- warning
select
    year(period_start) as year,
    format(
        message('check.downtime_is_recorded.problem'),
        100 * assumed_downtime_share, year, setting('rules.max_idle_days')
    ) as problem
from marts.reliability_indices
where level = 'company' and period_kind = 'year' and downtime_status = 'mostly_assumed'
order by year desc
