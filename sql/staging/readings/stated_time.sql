-- One row is a well's day or month, with the last row that states its operating time.
with periods as (
    select
        row_id, table_id, located.field, located.well, is_monthly,
        date_trunc(if(is_monthly, 'month', 'day'), measured_at) as began_at,
        began_at + if(is_monthly, interval 1 month, interval 1 day) as ended_at,
        epoch(ended_at - began_at) / 86400 as days,
        24 * greatest(least(coalesce(operating_time, days - downtime), days), 0) as operating_hours
    from raw.rows
    join raw.located_rows as located using (row_id)
    semi join raw.merged_runs as runs
        on runs.field = located.field and runs.well = located.well and runs.issue is null
    where measured_at is not null and coalesce(operating_time, downtime) is not null and issue is null
)

select row_id, field, well, began_at, ended_at, operating_hours
from periods
-- A month's total replaces its days. A well that one table lists for each formation ran once.
qualify
    is_monthly = bool_or(is_monthly) over (partition by field, well, date_trunc('month', began_at))
    and row_number() over (
        partition by field, well, began_at, is_monthly order by table_id desc, operating_hours desc, row_id desc
    ) = 1
