-- blocking
-- Rows about other wells and other equipment are no sign of a misreading, nor are those that
-- the engineer has agreed to set aside.
with judged as (
    select disposition, reason
    from raw.row_dispositions
    join raw.rows using (row_id)
    where disposition = 'kept' or (
        disposition = 'rejected'
        and not may_be_set_aside
        and issue <> 'not_esp'
        and not (issue = 'unknown_well' and kind in ('jobs', 'wells', 'operating_time'))
    )
),

totals as (
    select count(*) filter (disposition = 'rejected') as rejected, count(*) as data_rows from judged
)

select
    format(message('check.most_rows_are_usable.problem'), rejected, data_rows, count(*), reason)
        as problem
from judged, totals
where disposition = 'rejected' and rejected > setting('reading.max_rejected_share') * data_rows
group by rejected, data_rows, reason
