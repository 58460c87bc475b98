-- One row is a workover, as the logs of jobs finally state it.
select jobs.*, source_file, source_sheet, source_row
from raw.job_rows as jobs
join raw.rows using (row_id)
