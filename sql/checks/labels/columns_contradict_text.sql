-- warning
select
    act_id,
    source_file,
    source_sheet,
    source_row,
    format(
        message('check.columns_contradict_text.problem'),
        concat_ws(message('check.before_sheet'), source_file, nullif(source_sheet, '')),
        source_row, contradiction
    ) as problem
from core.incidents
where contradiction is not null
order by source_file, source_sheet, source_row
