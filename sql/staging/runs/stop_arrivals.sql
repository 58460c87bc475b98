-- One row is a field's day of stops in the year before an earlier delivery ended, with how many
-- of them had come by then. A field counts if the delivery has a register of it.
with registers as (
    select
        delivery, located.field,
        max(greatest(started_at, installed_at, stopped_at, pulled_at))::date as last_day
    from raw.rows
    join raw.located_rows as located using (row_id)
    where kind in ('register', 'combined') and issue is null
    group by all
),

stops as (
    select field, stop::date as stopped_on, stop_known_since, count(*) as stops
    from raw.accepted_runs
    where stated_stop is not null
    group by all
),

deliveries as (
    select delivery, field, max(last_day) over (partition by delivery) as delivered_to
    from registers
    qualify delivery < max(delivery) over ()
),

-- History that is sent afterwards was not late: a field's first stop by then is where it began.
compared as (
    select *, stop_known_since <= delivery as was_delivered
    from deliveries
    join stops using (field)
    where stopped_on between delivered_to - 365 and delivered_to
    qualify stopped_on >= min(stopped_on) filter (was_delivered) over (partition by delivery, field)
)

select
    delivery, field, delivered_to, stopped_on,
    sum(stops) as stops,
    sum(if(was_delivered, stops, 0)) as stops_delivered
from compared
group by all
