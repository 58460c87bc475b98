-- One row is a failed component of the company or a field, over a span of years.
with exposure as (
    select year, span, level, key, sum(exposure_days order by counted_year) as exposure_days,
        sum(operating_days order by counted_year) as operating_days
    from work.year_spans
    group by all
),

yearly as (
    select
        member_id,
        year(stopped_at) as counted_year,
        component,
        count(*) as all_failures,
        countif(exclusion is distinct from 'under_48h') as failures
    from core.runs
    join work.run_members using (run_id)
    where level in ('company', 'field')
        and outcome = 'failed' and coalesce(exclusion not in ('before_observation', 'not_covered'), true)
    group by all
),

counts as (
    select year, span, level, key, component, sum(all_failures) as all_failures, sum(failures) as failures
    from yearly
    join work.year_spans using (member_id, counted_year)
    group by all
)

select
    *,
    all_failures / sum(all_failures) over member as failure_share,
    row_number() over ranked as failure_rank,
    sum(all_failures) over ranked / sum(all_failures) over member as cumulative_share,
    exposure_days / failures as mtbf_days,
    exposure_days / high_mean as mtbf_low_days,
    exposure_days / low_mean as mtbf_high_days
from counts
join exposure using (year, span, level, key)
join marts.poisson_bounds on observed = failures
window
    member as (partition by year, span, level, key),
    ranked as (member order by component = 'unknown', all_failures desc, component)
