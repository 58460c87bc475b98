-- One row is the company or a field in a period, with the typical size of one independent shock:
-- Σx² ÷ Σx, where the wells that a common cause stops together make a single x.
-- A total divided by that size varies as a Poisson count does.
with shocks as (
    select
        field,
        min(occurred_at) as began_at,
        countif(event_id = interruption_id and downtime_hours is distinct from 0) as interruptions,
        sum(downtime_hours order by event_id) as downtime_hours,
        sum(lost_oil_t order by event_id) as lost_oil_t,
        sum(loss order by event_id) as loss,
        sum(date_diff('second', occurred_at, ended_at)) filter (kind = 'failure') / 3600
            as restoration_hours
    from core.events
    join core.event_losses using (event_id)
    group by field, coalesce(common_cause_id, interruption_id, event_id)
),

amounts as (
    unpivot (
        select
            field, began_at, interruptions::double as interruptions,
            downtime_hours, lost_oil_t, loss, restoration_hours
        from shocks
    )
    on interruptions, downtime_hours, lost_oil_t, loss, restoration_hours
    into name amount value size
),

by_slice as (
    select
        field, slice_start, amount,
        sum(size order by size) as total,
        sum(size * size order by size) as squares
    from amounts
    asof join work.time_slices on began_at >= slice_start
    where size > 0
    group by all
)

select
    if(grouping(field) = 1, 'company', 'field') as level,
    coalesce(field, 'all') as key,
    period_id,
    amount,
    sum(total order by total) as total,
    sum(squares order by squares) as squares
from by_slice
join work.period_slices using (slice_start)
group by period_id, amount, rollup (field)
