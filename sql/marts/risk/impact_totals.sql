-- One row is the events with one set of labels, for the company or a field, in a whole year.
with totals as (
    select
        year, field, kind, component, mode, cause,
        count(*) as events,
        sum(columns(['hours', 'tonnes', 'repairs']))::double
    from work.event_impacts
    group by year, field, kind, component, mode, cause
)

select
    years.year, level, key, totals.field, kind, component, mode, cause,
    events * to_whole_year as events,
    if(has_hours, hours * to_whole_year, null) as hours,
    if(has_tonnes, tonnes * to_whole_year, null) as tonnes,
    if(has_money, repairs * to_whole_year, null) as repairs,
    row_number() over (order by totals.field, kind, component, mode, cause) as position
from totals
join work.member_years as years
    on years.year = totals.year and coalesce(years.field = totals.field, true)
