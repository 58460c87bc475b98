-- warning
with running as (
    select distinct field from core.runs where outcome = 'running'
)

select concat(string_agg(field, ', ' order by field), '. ', remedy) as problem
from marts.record_coverage
join running using (field)
where stream = 'register' and status = 'silent'
group by remedy
