-- One row is an event that stopped many wells of a pad or field at once.
with stops as (
    select
        common_cause_id,
        min(field) as field,
        if(count(distinct pad) = 1 and count(pad) = count(*), min(pad), null) as pad,
        min(began_at) as began_at,
        count(distinct well) as wells,
        bool_and(is_momentary) as is_momentary
    from core.interruptions
    where common_cause_id is not null
    group by common_cause_id
),

losses as (
    select
        common_cause_id,
        sum(downtime_hours order by event_id) as downtime_hours,
        sum(lost_oil_t order by event_id) as lost_oil_t,
        sum(loss order by event_id) as loss,
        mode(nullif(mode, 'unknown') order by mode) as known_mode,
        mode(nullif(cause, 'unknown') order by cause) as known_cause
    from core.events
    join core.event_losses using (event_id)
    where common_cause_id is not null
    group by common_cause_id
)

select
    *,
    year(began_at) as year,
    coalesce(known_mode, 'unknown') as mode,
    coalesce(known_cause, 'unknown') as cause
from stops
join losses using (common_cause_id)
