-- One row is a slice of time that no period's edge cuts: a month, or a part of one.
with edges as (
    select period_start as edge from work.index_periods
    union
    select counted_until from work.index_periods
)

select edge as slice_start, lead(edge) over (order by edge) as slice_end
from edges
qualify slice_end is not null
