-- One row is the runs that worked in a year, for the company or a field, by how they stood at its end.
with years as (
    select unnest(range(year(observation_start), year(as_of) + 1)) as year
    from meta.build
),

worked as (
    select
        years.year, runs.field, runs.well, runs.outcome, runs.outcome_source, runs.exclusion,
        runs.is_counted,
        coalesce(year(runs.stopped_at) = years.year and runs.stopped_at < observed_until, false)
            as has_stopped
    from core.runs
    join core.observation using (field)
    join years
        on years.year >= year(greatest(runs.started_at, observation.observed_from))
        and years.year <= year(least(runs.stopped_at, observed_until - interval 1 second))
    where coalesce(runs.stopped_at >= observed_from, true)
        and greatest(runs.started_at, observed_from) < observed_until
)

select
    year,
    if(grouping(field) = 1, 'company', 'field') as level,
    if(grouping(field) = 1, 'all', field) as key,
    count(distinct field) as fields,
    count(distinct (field, well)) as wells,
    count(*) as runs,
    count(*) filter (has_stopped and is_counted) as counted_failures,
    count(*) filter (has_stopped and exclusion = 'under_48h') as failures_under_48h,
    count(*) filter (has_stopped and exclusion = 'not_esp') as failures_not_esp,
    count(*) filter (has_stopped and outcome = 'pulled') as planned_pulls,
    count(*) filter (not has_stopped) as running_at_end,
    count(*) filter (has_stopped and outcome_source = 'default') as assumed_outcomes
from worked
group by grouping sets ((year), (year, field))
