-- warning: A register's run length agrees with its dates. Fits use the first, and indices the second.
select
    format(
        '{} row {}: well {} ran {:.0f} days by the register and {:.0f} by its dates',
        trim(source_file || ' ' || coalesce(source_sheet, '')), source_row, well, run_days, span_days
    ) as problem
from core.runs
-- Whole days, counted with both ends, differ from the span by up to one.
where abs(run_days - span_days) > greatest(setting('rules.run_days_tolerance') * span_days, 1)
