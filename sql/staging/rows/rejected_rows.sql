-- One row is a row that was set aside, and that no other row has mended.
select
    source_file, source_sheet, source_row, column_name, value, reason,
    issue as reason_code, source_cell, arrival
from raw.row_dispositions
where disposition = 'rejected'
