-- One row is a well or pad in a year in which it failed, counted in MTBF or not.
select
    year(occurred_at) as year,
    level,
    key,
    count(*) as failures,
    max(occurred_at) as last_failed_at,
    coalesce(mode(nullif(cause, 'unknown') order by cause), 'unknown') as leading_cause
from core.events
join work.run_members using (run_id)
where kind = 'failure' and level in ('well', 'pad')
group by all
