-- One row is a file in the archive, and what became of its rows.
with totals as (
    select
        arrival,
        count(*) filter (disposition = 'kept') as kept,
        count(*) filter (disposition = 'rejected') as rejected,
        count(*) filter (disposition = 'duplicate') as duplicate
    from raw.row_dispositions
    group by arrival
)

select
    arrival, source_file, content_hash, status, reason, kinds, latest_date, rows_read, rows_not_data,
    coalesce(kept, 0) as rows_kept,
    coalesce(rejected, 0) as rows_rejected,
    coalesce(duplicate, 0) as rows_duplicate
from raw.files
left join totals using (arrival)
