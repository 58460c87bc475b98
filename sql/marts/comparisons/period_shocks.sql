-- One row is an amount of the company or a field in a part of a period, with what gives the typical size
-- of one independent shock: Σx² ÷ Σx, where the wells that a common cause stops together make a single
-- x. A total divided by that size varies as a Poisson count does.
with shocks as (
    -- Whole seconds, grams and cents make sums that are exact in any order.
    select
        field,
        min(occurred_at) as began_at,
        count(*) filter (event_id = interruption_id and downtime_hours is distinct from 0)
            as interruptions,
        sum(try_cast(downtime_hours * 3600 as bigint)) / 3600 as downtime_hours,
        sum(try_cast(lost_oil_t * 1e6 as bigint)) / 1e6 as lost_oil_t,
        sum(try_cast(loss * 100 as bigint)) / 100 as loss,
        sum(restoration_s) / 3600 as restoration_hours
    from core.events
    join core.event_losses using (event_id)
    left join work.repairs using (event_id)
    group by field, coalesce(common_cause_id, interruption_id, event_id)
),

amounts as (
    unpivot (
        select field, slice_start, columns(shocks.* exclude (field, began_at))::double
        from shocks
        join work.slice_days on day = began_at::date
    )
    on columns(* exclude (field, slice_start))
    into name amount value size
),

by_slice as (
    select
        field, slice_start, amount,
        sum(size order by size) as total,
        sum(size * size order by size) as squares
    from amounts
    where size > 0
    group by all
)

select
    if(grouping(field) = 1, 'company', 'field') as level,
    coalesce(field, 'all') as key,
    period_id, basis, side, amount,
    sum(total order by total) as total,
    sum(squares order by squares) as squares
from by_slice
join work.like_slices using (field, slice_start)
group by period_id, basis, side, amount, rollup (field)
