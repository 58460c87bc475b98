-- One row is an act as its rows finally state it.
with stated as not materialized (
    select
        act_row, row_id, first_row, act_rows.field, act_rows.well, act_no, own_run_id, moment,
        restored_at, description, component, mode, cause, onset, columns(getvariable('acts_columns')),
        flag_kind, reason_kind, status_kind, states_a_plan, source_file, source_sheet, source_row,
        stop_reason, if(kind = 'acts', stop_reason, null) as logged_reason
    from raw.act_rows as act_rows
    join raw.rows using (row_id)
),

merged as not materialized (
    select * from stated where first_row = act_row
    union all by name
    -- arg_max passes over nulls, so a blank never erases what an earlier row gave.
    select
        act_row, arg_max(columns(* exclude (act_row, moment, restored_at)), row_id),
        -- Nor does a bare date erase the time that an earlier row gave for that day.
        if(arg_max(moment, row_id) = max(moment)::date, max(moment), arg_max(moment, row_id)) as moment,
        if(
            arg_max(restored_at, row_id) = max(restored_at)::date,
            max(restored_at),
            arg_max(restored_at, row_id)
        ) as restored_at
    from stated
    where first_row < act_row
    group by act_row
),

-- The key comes from an act's first row, so that its review still applies after a correction.
keys as (
    select
        act_row,
        concat_ws(
            '/', field_key, well_key, coalesce(act_number || '/' || year(moment), moment::text)
        ) as identity,
        row_number() over (partition by identity order by row_id) as position
    from raw.act_rows
    join raw.rows using (row_id)
    where row_id = first_row
),

numbers as (
    select
        act_row,
        row_number() over (
            order by field, well, moment, act_no, description, restored_at, act_row
        ) as act_id
    from merged
)

select
    act_id,
    'act-' || md5(identity || '/' || position)[:16] as act_key,
    act_no, field, well, own_run_id,
    moment as occurred_at,
    moment <> moment::date as occurred_has_time,
    if(restored_at >= moment, restored_at, null) as restored_at,
    coalesce(restored_at >= moment and restored_at <> restored_at::date, false) as restored_has_time,
    coalesce(description, logged_reason) as description,
    stop_reason,
    component as component_text,
    mode as mode_text,
    cause as cause_text,
    onset as onset_text,
    coalesce(flag_kind = 'planned', reason_kind = 'planned', status_kind = 'planned', states_a_plan, false) as planned,
    columns(getvariable('acts_columns')),
    source_file, source_sheet, source_row
from merged
join keys using (act_row)
join numbers using (act_row)
