-- blocking
with totals as (
    select sum(rows_rejected) as rejected, sum(rows_kept + rows_rejected) as data_rows
    from meta.source_files
)

select
    format(message('check.most_rows_are_usable.problem'), rejected, data_rows, count(*), reason)
        as problem
from meta.rejected_rows, totals
where rejected > setting('reading.max_rejected_share') * data_rows
group by rejected, data_rows, reason
