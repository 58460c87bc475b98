-- One row is a register's row, with the run that it tells of. Several rows may tell of one run.
with stated as (
    select
        row_id, table_id, arrival, delivery, source_file, located.field, located.well, motor_serial,
        coalesce(started_at, installed_at) as start,
        coalesce(stopped_at, occurred_at, pulled_at) as stop,
        coalesce(stop = start, false) as is_instant,
        min(start) filter (stop is not null) over (partition by table_id) as history_from
    from raw.rows as rows
    join raw.located_rows as located using (row_id)
    where kind in ('register', 'combined') and issue is null
),

-- A unit that failed on the day it started shares that start with the unit that replaced it.
shared_starts as (
    select distinct field, well, start
    from stated as instant
    join stated as lasting using (field, well, start)
    where instant.is_instant and not lasting.is_instant and (
        instant.table_id = lasting.table_id
        or instant.motor_serial <> lasting.motor_serial
        or (instant.delivery = lasting.delivery and lasting.stop is not null)
    )
),

by_start as (
    select
        field, well, start,
        list(row_id) as row_ids,
        list(distinct table_id) as tables,
        max(row_id) as last_row,
        arg_max(source_file, row_id) as source_file,
        arg_max_null(history_from, row_id) as history_from,
        arg_max(stop, row_id) as stop,
        arg_max(motor_serial, row_id) as motor_serial
    from stated
    left join (select *, true as is_shared from shared_starts) using (field, well, start)
    group by field, well, start, is_instant and is_shared is not null
),

neighbours as (
    select
        *,
        lag({
            'start': start, 'stop': stop, 'serial': motor_serial, 'tables': tables,
            'file': source_file, 'last_row': last_row, 'history_from': history_from
        }) over in_time as earlier,
        row_number() over in_time as position
    from by_start
    window in_time as (partition by field, well order by start, stop nulls last)
),

-- Two overlapping runs that no table lists together may be one, whose start was corrected.
linked as (
    select
        *,
        coalesce(
            earlier.start < start
            and coalesce(earlier.stop > start, true)
            and not list_has_any(earlier.tables, tables)
            and case
                when earlier.stop = stop then true
                when earlier.serial <> motor_serial then false
                when earlier.stop is not null then start - earlier.start < earlier.stop - start
                else earlier.serial = motor_serial
                    or epoch(start - earlier.start) <= setting('reading.start_correction_days') * 86400
                    or earlier.file = source_file
                    -- The newer table goes back far enough to list the other run, if it were one.
                    or if(last_row > earlier.last_row, history_from, earlier.history_from) <= earlier.start
            end,
            false
        ) as is_same_run
    from neighbours
),

numbered as (
    select *, count(*) filter (not is_same_run) over (partition by field, well order by position) as run
    from linked
)

-- A run's id is that of its last row.
select unnest(row_ids) as row_id, field, well, max(last_row) over (partition by field, well, run) as run_row
from numbered
