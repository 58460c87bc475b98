-- blocking
select
    format(message('check.runs_do_not_overlap.problem'), source_file, source_row, well, started_at)
        as problem
from staging.runs
qualify
    stopped_at < started_at
    or coalesce(stopped_at, 'infinity') > lead(started_at) over (partition by field, well order by run_id)
