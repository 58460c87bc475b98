-- One row is a field among those whose records decide what is known of a member: the whole
-- company's, a shop's, or one field.
select distinct level || ':' || key as scope, runs.field
from work.run_members
join core.runs as runs using (run_id)
where level in ('company', 'shop', 'field')
