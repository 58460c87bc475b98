-- One row is the engineers' latest decision on an act.
select act_key, component, mode, cause, onset, scope, description, source_file, source_sheet, source_row
from raw.decisions
where is_decided
