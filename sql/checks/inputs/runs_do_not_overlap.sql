-- blocking: Each of a well's runs stops after it starts, and before the next one does.
select format('{} row {}: the run of well {} from {}', source_file, source_row, well, started_at) as problem
from staging.runs
qualify
    stopped_at < started_at
    or coalesce(stopped_at, 'infinity') > lead(started_at) over (partition by field, well order by run_id)
