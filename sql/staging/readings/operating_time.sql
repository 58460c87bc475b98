-- One row is a well's day or month, with the hours that it is stated to have worked.
select stated.*, source_file, source_sheet, source_row
from raw.stated_time as stated
join raw.rows using (row_id)
