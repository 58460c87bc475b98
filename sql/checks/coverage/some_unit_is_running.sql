-- warning
-- For a list that could also be a batch followed to its end. A plain one is in marts.record_coverage.
select format(message('check.some_unit_is_running.problem'), count(*)) as problem
from core.runs
join core.observation using (field)
having count(*) >= 5 and count(*) filter (outcome = 'running') = 0 and bool_or(lists_running_units)
