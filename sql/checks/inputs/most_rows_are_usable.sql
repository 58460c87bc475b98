-- blocking: The share of rejected rows is within `reading.max_rejected_share`. They are in
-- reports/rejected-rows.xlsx.
with totals as (
    select sum(rows_rejected) as rejected, sum(rows_kept + rows_rejected) as data_rows
    from meta.source_files
)

select
    format('{} of {} rows are rejected; {} of them: {}', rejected, data_rows, count(*), reason) as problem
from meta.rejected_rows, totals
where rejected > setting('reading.max_rejected_share') * data_rows
group by rejected, data_rows, reason
