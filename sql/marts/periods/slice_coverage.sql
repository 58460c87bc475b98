-- One row is a field in a slice of time, with the streams that cover those days `years` later.
with streams as (
    select
        field, slice_start, years, stream,
        slice_start >= since - to_years(years) and slice_start < until - to_years(years) as covers
    from work.covered_spans, work.time_slices, range(-1, 2) as shifts (years)
)

select
    field, slice_start, years,
    bool_or(covers and stream = 'acts') as has_acts,
    bool_or(covers and stream = 'stops') as has_stops
from streams
group by field, slice_start, years
having bool_or(covers and stream = 'register')
