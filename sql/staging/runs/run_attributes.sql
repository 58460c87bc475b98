-- One row is a cell of the operator's own text columns, as a run's rows finally state it.
select run_id, name, arg_max(value, row_id) as value
from raw.attributes
join raw.run_rows using (row_id)
join raw.accepted_runs using (run_row)
group by run_id, name
