-- One row is a field's slice in one part of a period. The part with the basis `whole` is all the
-- covered time. The others are for comparing a period, `now`, with the year `before`: the slices
-- that both years' registers cover, or those that also agree in having acts, or acts and stops.
with alike as (
    select own.field, own.slice_start, other.years, basis
    from work.slice_coverage as own
    join work.slice_coverage as other using (field, slice_start)
    cross join (values ('whole'), ('register'), ('acts'), ('stops')) as bases (basis)
    cross join work.act_effect
    where own.years = 0 and (other.years = 0) = (basis = 'whole') and case basis
        when 'acts' then own.has_acts = other.has_acts or not changes_the_count
        when 'stops' then own.has_acts = other.has_acts and own.has_stops = other.has_stops
        else true
    end
),

sides as (
    select period_id, slice_start, 'now' as side from work.period_slices
    union all
    select period_id, slice_start, 'before'
    from work.index_periods
    join work.time_slices
        on slice_start >= period_start - interval 1 year and slice_start < counted_until - interval 1 year
)

select period_id, basis, side, field, slice_start
from alike
join sides using (slice_start)
where (side = 'before') = (years = 1)
