-- Which rows were not used, and why?
select source_file, source_sheet, source_row, column_name, value, reason
from meta.rejected_rows
order by source_file, source_sheet, source_row
