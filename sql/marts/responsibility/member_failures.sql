-- One row is a failure as one member sees it: the company, its shop and its field.
select failures.*, level, key
from marts.failure_log as failures
join work.run_members using (run_id)
where level in ('company', 'shop', 'field')
