-- One row is a cause of premature failures, for the company or a field in a year.
with causes as (
    select year, level, key, events.cause_group, events.cause, count(*) as failures
    from work.labelled_events as events
    join core.runs as runs using (run_id)
    where kind = 'failure' and runs.run_days <= setting('rules.premature_days')
    group by all
)

select
    *,
    sum(failures) over (partition by year, level, key, cause_group) as group_failures,
    sum(failures) over (partition by year, level, key) as premature_failures,
    failures / premature_failures as share,
    group_failures / premature_failures as group_share
from causes
