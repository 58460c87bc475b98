-- One row is a slice of time within a period.
select period_id, period_kind, period_start, slice_start
from work.index_periods
join work.time_slices on slice_start >= period_start and slice_start < counted_until
