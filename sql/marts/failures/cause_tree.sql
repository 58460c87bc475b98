-- One row is a cause in the Ishikawa diagram, with the totals of its mode and its branch.
with causes as (
    select year, level, key, kind, branch, mode, cause, category, count(*) as events
    from work.labelled_events
    group by all
)

select
    *,
    sum(events) over (partition by year, level, key, kind, mode) as mode_events,
    sum(events) over (partition by year, level, key, kind, branch) as branch_events,
    sum(events) over (partition by year, level, key, kind, cause) as cause_events,
    sum(events) over (partition by year, level, key, kind, category) as category_events,
    sum(events) over (partition by year, level, key, kind) as all_events,
    events / all_events as share,
    events / mode_events as share_of_mode,
    row_number() over (
        partition by year, level, key, kind, mode order by cause = 'unknown', events desc, cause
    ) as rank_in_mode
from causes
