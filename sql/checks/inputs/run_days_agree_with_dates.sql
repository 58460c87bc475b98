-- warning
select
    format(
        message('check.run_days_agree_with_dates.problem'),
        trim(source_file || ' ' || coalesce(source_sheet, '')),
        source_row, well, run_days, span_days
    ) as problem
from core.runs
-- Whole days, counted with both ends, differ from the span by up to one.
where abs(run_days - span_days) > greatest(setting('rules.run_days_tolerance') * span_days, 1)
