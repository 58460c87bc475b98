-- warning: An act's own component, mode and cause agree with its text.
select
    act_id,
    source_file,
    source_sheet,
    source_row,
    format(
        '{}, row {}: {}', concat_ws(', sheet ', source_file, nullif(source_sheet, '')),
        source_row, contradiction
    ) as problem
from core.incidents
where contradiction is not null
order by source_file, source_sheet, source_row
