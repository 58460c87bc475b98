-- One row is a cell of the operator's own text columns, as a run's rows finally state it.
-- A shop or a contractor has the run's one spelling, so that a cut by its header does not split it.
select
    run_id, name,
    arg_max(case read_as when 'shop' then shop when 'contractor' then contractor else value end, row_id)
        as value
from raw.attributes
join raw.run_rows using (row_id)
join raw.accepted_runs using (run_row)
group by run_id, name
