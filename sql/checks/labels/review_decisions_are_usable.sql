-- warning: Every decision in the review workbooks names a known act and a known label.
select
    *,
    format(
        '{}, row {}: {} is "{}". {}',
        concat_ws(', sheet ', source_file, nullif(source_sheet, '')),
        source_row, column_name, value, reason
    ) as problem
from meta.review_problems
order by source_file, source_sheet, source_row, column_name
