-- One row is a usable row that makes no record of its own: a state of a well, or a sensor's gap.
select row_id, source_file, source_sheet, source_row
from raw.rows
where kind in ('wells', 'states') or row_id in (
    select row_id from raw.faults
    anti join raw.measures using (row_id)
    where issue = 'sensor_gap' and row_id in (select row_id from raw.rows where measured_at is not null)
)
