-- warning: Every stop with a restart falls on a well that the register shows in service.
select
    field, well, occurred_at, source_file, source_sheet, source_row,
    format(
        '{}, row {}: well {} stopped on {}, when the register has it out of service, so this is no '
        || 'interruption. A run may be missing from the register.',
        concat_ws(', sheet ', source_file, nullif(source_sheet, '')), source_row, well,
        occurred_at::date
    ) as problem
from core.events
anti join work.merged_events using (event_id)
order by event_id
