-- One row is a member in a slice of time, with the seconds that its wells spent in each state.
-- Whole seconds and grams make sums that are exact in any order.
with spans as (
    select
        run_id, state, began_at, ended_at,
        false as is_down, null as phase, false as is_assumed, null as oil_rate_tpd
    from core.service_spans
    union all
    select run_id, state, began_at, ended_at, true, phase, is_assumed, oil_rate_tpd
    from core.downtime_spans
),

cut as (
    select
        *,
        date_diff('second', greatest(began_at, slice_start), least(ended_at, slice_end)) as seconds,
        -- Downtime lies on top of service, so it is taken off the state in which it falls.
        if(is_down, -seconds, seconds) as net_seconds
    from spans
    join work.time_slices on began_at < slice_end and ended_at > slice_start
),

amounts as (
    select
        run_id,
        slice_start,
        if(is_down, 0, seconds) as service_s,
        if(state = 'in_run', net_seconds, 0) as operating_s,
        if(state = 'after_planned_pull', net_seconds, 0) as planned_s,
        if(is_down, seconds, 0) as downtime_s,
        if(is_assumed, seconds, 0) as assumed_s,
        if(phase = 'waiting', seconds, 0) as waiting_s,
        if(phase = 'work', seconds, 0) as work_s,
        if(oil_rate_tpd is null, 0, seconds) as downtime_with_rate_s,
        coalesce(try_cast(seconds / 86400 * oil_rate_tpd * 1e6 as bigint), 0) as lost_oil_g
    from cut
    union all by name
    select
        run_id,
        slice_start,
        round(weight * date_diff('second', greatest(began_at, slice_start), least(ended_at, slice_end)))::bigint
            as operating_s
    from work.time_corrections
    join work.time_slices on began_at < slice_end and ended_at > slice_start
)

select
    member_id,
    -- Wells have years only.
    if(level = 'well', date_trunc('year', slice_start), slice_start) as slice_start,
    coalesce(sum(columns(amounts.* exclude (run_id, slice_start))), 0)::bigint
from amounts
join work.run_members using (run_id)
group by 1, 2
