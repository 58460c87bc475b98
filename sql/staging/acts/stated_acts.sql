-- One row is a row that states an act, in a well that has runs.
with wells as (
    select distinct field, well from raw.merged_runs where issue is null
),

file_rows as not materialized (
    select
        *,
        concat(
            act_no, description, component, mode, cause, onset, restored_at,
            *columns(getvariable('acts_columns'))
        ) as act_cells
    from raw.rows
),

written as (
    select
        row_id, table_id, located.field, located.well, act_number, description,
        runs.run_id as own_run_id,
        coalesce(rows.occurred_at, rows.stopped_at, rows.pulled_at) as moment,
        hash(description, component, mode, cause, restored_at, rows.stop_reason) as content
    from file_rows as rows
    join raw.located_rows as located using (row_id)
    left join raw.run_rows using (row_id)
    left join raw.merged_runs as runs using (run_row)
    semi join wells on wells.field = located.field and wells.well = located.well
    where
        located.issue is null
        and runs.issue is null
        and moment is not null
        and (kind = 'acts' or kind = 'combined' and act_cells <> '')
),

-- An export that shows no times repeats the acts of one that does.
times_given as (
    select field, well, description, moment::date as day, min(moment) as timed, list(table_id) as tables
    from written
    semi join (from written where moment = moment::date) using (field, well, description)
    where moment <> moment::date
    group by all
    having count(distinct moment) = 1
)

select written.* replace (coalesce(timed, moment) as moment)
from written
left join times_given as given
    on given.field = written.field and given.well = written.well
    and given.description = written.description and day = moment
    and not list_contains(tables, table_id)
