-- omitting
with counts as (
    select
        (select count(*) from core.events) as in_core,
        coalesce(sum(failures), 0) as ranked
    from marts.risk_ranking
    where level = 'company'
)

select
    'marts.risk_ranking' as table_name,
    format(message('check.risks_count_every_event.problem'), in_core, ranked) as problem
from counts
where in_core <> ranked
