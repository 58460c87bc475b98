-- One row is a well that was listed without a stop, and that a later full list of its field leaves
-- out. A list is full if it repeats the units that ran on, and most of the wells known by then.
with listed as (
    select
        located.field, located.well, row_id,
        coalesce(started_at, installed_at) as start,
        coalesce(stopped_at, occurred_at, pulled_at) is null as is_open,
        -- Tables of one date, or undated ones that came together, are parts of one list.
        coalesce(listed_at::date::text, delivery::text) as list,
        coalesce(listed_at, max(greatest(start, stopped_at, occurred_at)) over (partition by table_id))
            as seen_at
    from raw.rows
    join raw.located_rows as located using (row_id)
    where kind in ('register', 'combined', 'wells') and issue is null
        and (kind <> 'wells' or state is not null)
),

sightings as (
    select
        *,
        is_open and seen_at > min(seen_at) filter (is_open) over (partition by field, well, start)
            as is_repeat
    from listed
    where seen_at is not null
),

lists as (
    select
        field, max(seen_at) as listed_at, min(seen_at) as began_at, bool_and(is_open) as has_no_stops,
        count(*) filter (is_repeat) as repeats,
        list(distinct well) as wells
    from sightings
    group by field, list
    having repeats >= if(has_no_stops, 1, 10)
),

open_wells as (
    select field, well, min(seen_at) as first_at, max(seen_at) as last_at, max(row_id) as row_id
    from sightings
    where is_open
    group by all
),

compared as (
    select lists.* exclude (wells), well, last_at, row_id, named is not null as is_named
    from lists
    join open_wells using (field)
    left join (select field, listed_at, unnest(wells) as well, true as named from lists)
        using (field, listed_at, well)
    where first_at < began_at
    qualify avg(is_named::integer) over (partition by field, listed_at) > if(has_no_stops, 0.5, 0.8)
)

select field, well, row_id, last_at as last_listed_at, min(listed_at) as missed_at
from compared
where not is_named and last_at < began_at
group by all
