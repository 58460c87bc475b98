-- warning
-- A silent field with running units has a check of its own.
select
    concat(string_agg(nullif(field, 'unknown'), ', ' order by field) || '. ', remedy) as problem
from marts.record_coverage
where remedy is not null and not (
    stream = 'register' and status = 'silent'
    and field in (select field from core.runs where outcome = 'running')
)
group by remedy
