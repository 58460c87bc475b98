-- One row is an event, with the losses that risks and measures are reckoned from. An unknown loss
-- takes the mean of the year's events of the same kind and mode, else of the same kind: a pull
-- is never priced like a restart. What is still unknown stays null.
with events as (
    select
        year(occurred_at) as year, field, kind, component, mode, cause,
        coalesce(common_cause_id, interruption_id, event_id) as shock_id,
        -- Decimals make sums that are the same in any order.
        try_cast(downtime_hours as decimal(18, 9)) as hours,
        try_cast(lost_oil_t as decimal(18, 9)) as tonnes,
        try_cast(losses.repair_cost as decimal(18, 4)) as repairs
    from core.events
    join core.event_losses as losses using (event_id)
),

means as (
    select
        year, kind, mode,
        avg(hours)::decimal(18, 9) as hours,
        avg(tonnes)::decimal(18, 9) as tonnes,
        avg(repairs)::decimal(18, 4) as repairs
    from events
    group by year, kind, rollup (mode)
)

select
    year, field, kind, component, mode, cause, shock_id,
    events.hours is null or events.tonnes is null or events.repairs is null as is_estimated,
    coalesce(events.hours, alike.hours, any_mode.hours) as hours,
    coalesce(events.tonnes, alike.tonnes, any_mode.tonnes) as tonnes,
    coalesce(events.repairs, alike.repairs, any_mode.repairs) as repairs
from events
join means as alike using (year, kind, mode)
join (select * exclude (mode) from means where mode is null) as any_mode using (year, kind)
