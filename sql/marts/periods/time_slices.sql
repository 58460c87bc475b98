-- One row is a month, or a part of one, in which no stream of records begins or ends. Nor does one
-- on the same days a year before or after, so that two years can be compared slice by slice.
with edges as (
    select period_start as edge from work.index_periods
    union
    select as_of_end from meta.build
    union
    select unnest([since, until]) + to_years(years)
    from work.covered_spans, range(-1, 2) as shifts (years)
)

select edge as slice_start, lead(edge) over (order by edge) as slice_end
from edges, meta.build
where edge <= as_of_end
qualify slice_end is not null
