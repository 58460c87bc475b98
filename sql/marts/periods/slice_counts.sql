-- One row is a member in a slice of time, with the interruptions and events that began in it.
with interruptions as (
    select
        run_id,
        began_at,
        (not is_momentary)::integer as interruptions,
        is_momentary::integer as momentary_interruptions,
        (not is_momentary and not has_length)::integer as interruptions_without_length
    from core.interruptions
),

failures as (
    select
        run_id,
        occurred_at as began_at,
        1 as all_failures,
        1 as pulls,
        events.is_counted::integer as failures,
        if(events.is_counted, try_cast(run_days * 86400 as bigint), 0) as failed_run_s,
        is_premature::integer as premature_failures,
        is_repeat::integer as repeat_failures,
        repairs.* exclude (event_id),
        (losses.repair_cost is not null)::integer as failures_with_cost
    from core.events as events
    join core.runs using (run_id)
    join work.run_facts using (run_id)
    join work.repairs as repairs using (event_id)
    join core.event_losses as losses using (event_id)
    where kind = 'failure'
),

planned as (
    select run_id, stopped_at as began_at, 1 as pulls
    from core.runs
    join work.run_facts using (run_id)
    where outcome = 'pulled' and stopped_at >= observed_from and stopped_at < observed_until
),

costs as (
    select
        run_id,
        occurred_at as began_at,
        try_cast(losses.repair_cost * 100 as bigint) as repair_cents
    from core.events
    join core.event_losses as losses using (event_id)
    where losses.repair_cost > 0
),

amounts as (
    select * from interruptions
    union all by name
    select * from failures
    union all by name
    select * from planned
    union all by name
    select * from costs
)

select
    member_id,
    if(level = 'well', date_trunc('year', slice_start), slice_start) as slice_start,
    sum(columns(amounts.* exclude (run_id, began_at)))::bigint
from amounts
join work.slice_days on day = began_at::date
join work.run_members using (run_id)
group by 1, 2
