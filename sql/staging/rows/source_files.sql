-- One row is a file in the archive, and what became of its rows.
with fates as (
    select
        arrival,
        count(*) filter (fate = 'kept') as kept,
        count(*) filter (fate = 'rejected') as rejected,
        count(*) filter (fate = 'duplicate') as duplicate
    from raw.row_dispositions
    group by arrival
)

select
    arrival, source_file, content_hash, status, reason, kinds, latest_date, rows_read, rows_not_data,
    coalesce(kept, 0) as rows_kept,
    coalesce(rejected, 0) as rows_rejected,
    coalesce(duplicate, 0) as rows_duplicate
from raw.files
left join fates using (arrival)
