-- warning: Downtime rests on recorded restorations and starts, not on the rule for idle wells.
select
    year(period_start) as year,
    format(
        '{:.0f} % of the downtime of {} is assumed: no start or restoration follows those failures, '
        || 'so each counts for up to {:g} days. Supply the later runs, or restoration times.',
        100 * assumed_downtime_share, year, setting('rules.max_idle_days')
    ) as problem
from marts.reliability_indices
where level = 'company' and period_kind = 'year' and downtime_status = 'mostly_assumed'
order by year desc
