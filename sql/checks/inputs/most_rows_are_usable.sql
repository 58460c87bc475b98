-- blocking
with files as (
    select sum(rows_rejected) as rejected, sum(rows_kept + rows_rejected) as data_rows
    from meta.source_files
),

-- Rows about other wells and other equipment are no sign of a misreading, nor are those that
-- the engineer has agreed to set aside.
rejections as (
    select
        reason,
        may_be_set_aside or issue = 'not_esp'
            or (issue = 'unknown_well' and kind in ('jobs', 'wells', 'operating_time')) as is_excused
    from raw.row_dispositions
    join raw.rows using (row_id)
    where disposition = 'rejected'
),

totals as (
    select rejected - excused as rejected, data_rows - excused as data_rows
    from files, (select count(*) filter (is_excused) as excused from rejections)
)

select
    format(message('check.most_rows_are_usable.problem'), rejected, data_rows, count(*), reason)
        as problem
from rejections, totals
where not is_excused and rejected > setting('reading.max_rejected_share') * data_rows
group by rejected, data_rows, reason
