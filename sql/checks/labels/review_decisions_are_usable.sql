-- warning
select
    *,
    format(
        message('check.review_decisions_are_usable.problem'),
        concat_ws(message('check.before_sheet'), source_file, nullif(source_sheet, '')),
        source_row, column_name, value, reason
    ) as problem
from meta.review_problems
order by source_file, source_sheet, source_row, column_name
