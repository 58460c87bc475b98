-- One row is a day, with the slice of time that holds it.
select slice_start, unnest(range(slice_start, slice_end, interval 1 day))::date as day
from work.time_slices
