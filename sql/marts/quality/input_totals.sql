-- One row is all the files of the archive that have not been withdrawn.
with summed as (
    select
        count(*) filter (status = 'loaded') as files_loaded,
        count(*) filter (status = 'refused') as files_refused,
        sum(rows_read) as rows_read,
        sum(rows_kept) as rows_kept,
        sum(rows_rejected) as rows_rejected,
        sum(rows_duplicate) as rows_duplicate,
        sum(rows_not_data) as rows_not_data
    from meta.source_files
    where status <> 'withdrawn'
)

select
    files_loaded, files_refused, rows_read, rows_kept, rows_rejected, rows_duplicate, rows_not_data,
    rows_rejected / (rows_kept + rows_rejected) as rejected_share
from summed
