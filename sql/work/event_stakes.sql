-- One row is an event, with the losses that risks and measures are reckoned from. An unknown loss
-- takes the mean of the year's events of the same kind and mode, else of the same kind: a pull
-- is never priced like a restart. What is still unknown stays null.
with events as (
    select
        event_id, year(occurred_at) as year, field, kind, component, mode, cause,
        coalesce(common_cause_id, interruption_id, event_id) as shock_id,
        downtime_hours, lost_oil_t, losses.repair_cost, loss
    from core.events
    join core.event_losses as losses using (event_id)
),

means as (
    select
        year, kind, mode,
        avg(downtime_hours order by event_id) as downtime_hours,
        avg(lost_oil_t order by event_id) as lost_oil_t,
        avg(repair_cost order by event_id) as repair_cost
    from events
    group by year, kind, rollup (mode)
),

filled as (
    select
        event_id, year, field, kind, component, mode, cause, shock_id,
        events.downtime_hours is null
            or events.lost_oil_t is null
            or events.repair_cost is null as is_estimated,
        coalesce(events.downtime_hours, alike.downtime_hours, any_mode.downtime_hours) as hours,
        coalesce(events.lost_oil_t, alike.lost_oil_t, any_mode.lost_oil_t) as tonnes,
        coalesce(events.repair_cost, alike.repair_cost, any_mode.repair_cost) as repairs
    from events
    join means as alike using (year, kind, mode)
    join (select * exclude (mode) from means where mode is null) as any_mode using (year, kind)
)

select *, repairs + tonnes * setting('oil_margin_per_tonne') as money
from filled
