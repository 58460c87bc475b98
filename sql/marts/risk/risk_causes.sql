-- One row is a cause of a failure mode, for the company or a field in a year.
with counts as (
    select
        year(occurred_at) as year,
        if(grouping(field) = 1, 'company', 'field') as level,
        coalesce(field, 'all') as key,
        mode,
        cause,
        count(*) as failures
    from core.events
    group by year(occurred_at), mode, cause, rollup (field)
)

select
    *,
    failures / sum(failures) over same_mode as share_of_mode,
    row_number() over (same_mode order by cause = 'unknown', failures desc, cause) as cause_rank
from counts
left join work.actions on axis = 'cause' and code = cause
window same_mode as (partition by year, level, key, mode)
