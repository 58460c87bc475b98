-- One row is a value of a run or an act that a later row changed.
with versions as (
    select 'run' as record, run_row as last_row, row_id, run_rows.field, run_rows.well, start as record_at
    from raw.run_rows as run_rows
    join raw.merged_runs using (run_row)
    qualify count(*) over (partition by run_row) > 1
    union all
    select 'act', act_row, row_id, field, well, arg_max(moment, row_id) over (partition by act_row)
    from raw.act_rows
    where first_row < act_row
),

file_rows as not materialized (
    select
        *,
        struct_pack(*columns(getvariable('register_columns')))::map(text, text) as register_cells,
        struct_pack(*columns(getvariable('acts_columns')))::map(text, text) as act_cells
    from raw.rows
),

-- Most repeated rows say what the row before them said, and need no closer look.
stated as (
    select
        versions.*, source_file, source_sheet, source_row,
        case record
            when 'run' then map_concat(map {
                'pad': pad, 'started_at': started_at::text, 'installed_at': installed_at::text,
                'stopped_at': coalesce(stopped_at, occurred_at)::text, 'pulled_at': pulled_at::text,
                'stop_reason': stop_reason, 'run_days': run_days::text
            }, register_cells)
            else map_concat(map {
                'act_no': act_no, 'occurred_at': coalesce(occurred_at, stopped_at)::text,
                'restored_at': restored_at::text, 'description': description,
                'component': component, 'mode': mode, 'cause': cause, 'onset': onset,
                'planned': (flag_kind = 'planned')::text
            }, act_cells)
        end as cells
    from versions
    join file_rows using (row_id)
    qualify hash(cells) is distinct from lag(hash(cells)) over (partition by record, last_row order by row_id)
),

cells as (
    select
        * exclude (cells),
        lag({'file': source_file, 'sheet': source_sheet, 'row': source_row}) over (
            partition by record, last_row order by row_id
        ) as row_before,
        unnest(map_keys(cells)) as column_name,
        unnest(map_values(cells)) as new_value
    from stated
),

compared as (
    select
        *,
        lag(new_value) over history as old_value,
        coalesce(
            lag({'file': source_file, 'sheet': source_sheet, 'row': source_row}) over history, row_before
        ) as old
    from cells
    where new_value is not null
    window history as (partition by record, last_row, column_name order by row_id)
)

select
    record, field, well, record_at, column_name, old_value, new_value,
    source_file, source_sheet, source_row,
    old.file as old_source_file, old.sheet as old_source_sheet, old.row as old_source_row
from compared
where
    row_before is not null
    and old_value is distinct from new_value
    -- A bare date leaves the time of a stop or a restoration as it was.
    and not coalesce(
        column_name in ('stopped_at', 'occurred_at', 'restored_at')
        and new_value = old_value[:10] || ' 00:00:00',
        false
    )
