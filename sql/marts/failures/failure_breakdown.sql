-- One row is a label's events of one kind, for the company or a field in a year.
with combinations as (
    select
        year, level, key, kind,
        component, mode, branch, cause, category, cause_group, origin, onset,
        case when component = 'motor' then coalesce(assembly, 'unknown') end as assembly,
        count(*) as events,
        count(*) filter (is_counted) as counted_failures
    from work.labelled_events
    group by all
),

labels as (
    unpivot combinations
    on component, assembly, mode, branch, cause, category, cause_group, origin, onset
    into name axis value code
),

counts as (
    select year, level, key, kind, axis, code,
        sum(events) as events,
        sum(counted_failures) as counted_failures
    from labels
    group by all
),

exposure as (
    select year(period_start) as year, level, key, operating_days
    from marts.reliability_indices
    where period_kind = 'year' and level in ('company', 'field')
)

select
    *,
    sum(events) over whole_axis as axis_events,
    events / axis_events as share,
    row_number() over pareto as pareto_rank,
    sum(events) over pareto / axis_events as cumulative_share,
    events / operating_days * 365.25 as events_per_well_year
from counts
left join exposure using (year, level, key)
window
    whole_axis as (partition by year, level, key, kind, axis),
    pareto as (whole_axis order by code = 'unknown', events desc, code)
