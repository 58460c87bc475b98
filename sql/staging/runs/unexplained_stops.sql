-- One row is a stop whose outcome no column states, with the key of the question about it.
with stops as (
    from raw.merged_runs
    where issue is null and stop is not null and stop_kind is null
),

worded as (
    select
        run_row,
        arg_max(status, row_id) as status,
        coalesce(
            arg_max(reason_key, row_id) filter (stop_reason is not null),
            arg_max(reason_key, row_id),
            arg_max(blank_key, row_id)
        ) as question_key
    from raw.run_rows
    semi join stops using (run_row)
    join raw.rows using (row_id)
    group by run_row
),

with_acts as (
    select run_row
    from stops
    join raw.stated_acts as acts using (field, well)
    where own_run_id = run_id or abs(epoch(moment - stop)) <= setting('rules.act_match_days') * 86400
)

select
    run_row, question_key, source_file, source_sheet, source_row,
    coalesce(stop_reason, status) as reason,
    concat_ws(' | ', nullif(field, 'unknown'), well, start::date, stop::date, replace(reason, chr(10), ' '))
        as cells
from stops
join worded using (run_row)
-- A blank reason needs no answer beside an act or a failure date.
where reason is not null or (occurred_at is null and run_row not in (from with_acts))
