-- What happened to the well with the most failures, and where is each record?
with worst as (
    select field, well from core.events where kind = 'failure'
    group by all order by count(*) desc, field, well limit 1
)
select field, well, occurred_at, kind, component, mode, cause, source_file, source_row
from core.events
join worst using (field, well)
order by occurred_at
