-- One row is an act as its rows finally state it.
with merged as (
    -- arg_max passes over nulls, so a blank never erases what an earlier row gave.
    select
        act_row, act_rows.field, act_rows.well,
        min(row_id) as first_row,
        arg_max(columns([
            'act_no', 'own_run_id', 'moment', 'restored_at', 'description', 'component', 'mode',
            'cause', 'onset', 'responsible', 'repair_cost', 'flag_kind', 'reason_kind',
            'states_a_plan', 'source_file', 'source_sheet', 'source_row'
        ]), row_id),
        arg_max(stop_reason, row_id) filter (kind = 'acts') as stop_reason,
        -- As first stated, so that no correction parts an act from its review.
        arg_min(
            concat_ws('/', well_key, coalesce(act_number || '/' || year(moment), moment::text)), row_id
        ) as identity
    from raw.act_rows as act_rows
    join raw.rows using (row_id)
    group by act_row, act_rows.field, act_rows.well
),

keyed as (
    select
        merged.*,
        concat_ws('/', first.field_key, identity) as stem,
        row_number() over (partition by stem order by first_row) as position
    from merged
    join raw.rows as first on first.row_id = first_row
)

select
    row_number() over (order by field, well, moment, act_no, description, restored_at, act_row) as act_id,
    'act-' || md5(stem || '/' || position)[:16] as act_key,
    act_no, field, well, own_run_id,
    moment as occurred_at,
    moment <> moment::date as occurred_has_time,
    if(restored_at >= moment, restored_at, null) as restored_at,
    coalesce(restored_at >= moment and restored_at <> restored_at::date, false) as restored_has_time,
    coalesce(description, stop_reason) as description,
    component as component_text,
    mode as mode_text,
    cause as cause_text,
    onset as onset_text,
    responsible,
    coalesce(flag_kind = 'planned', reason_kind = 'planned', states_a_plan, false) as planned,
    repair_cost, source_file, source_sheet, source_row
from keyed
