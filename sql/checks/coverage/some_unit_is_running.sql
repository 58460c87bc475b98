-- warning
select format(message('check.some_unit_is_running.problem'), count(*)) as problem
from core.runs
having count(*) >= 5 and count(*) filter (outcome = 'running') = 0
