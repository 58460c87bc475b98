-- One row is a value of the operator's own text columns, for a run that is known on the as-of date.
select run_id, name, value
from staging.run_attributes
semi join core.runs using (run_id)
