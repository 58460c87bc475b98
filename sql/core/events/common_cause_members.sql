-- One row is an interruption that has a common cause: it is in a burst of stops on a pad or in a
-- field, of a size that their usual rate would give less than once in a hundred years.
with stops as (
    select
        interruption_id, merged.well_id, began_at, observed_until - observed_from as observed,
        level = 'field' as is_field,
        -- Bare dates can only say "on the same day", so they are judged apart from the timed stops.
        began_at::time = time '00:00' as is_bare_date,
        member_id * 2 + is_bare_date::integer as stream
    from work.merged_events as merged
    join work.run_facts using (run_id)
    join work.run_members using (run_id)
    where event_id = interruption_id and is_counted_interruption
        and (level = 'field' or level = 'pad' and key <> field || '/unknown')
),

streams as (
    select stream, count(*) as all_stops, epoch(min(observed)) / 60 as all_minutes
    from stops
    group by stream
),

marked as (
    select
        *,
        epoch(began_at - lag(began_at) over (partition by stream order by began_at, interruption_id))
            <= if(is_bare_date, 0, setting('risk.common_cause_minutes') * 60) as follows_closely
    from stops
),

-- A burst takes the number of its first interruption.
in_bursts as (
    select
        interruption_id, well_id, began_at, is_field, is_bare_date, stream,
        last_value(if(follows_closely, null, interruption_id) ignore nulls)
            over (partition by stream order by began_at, interruption_id) as burst_id
    from marked
),

large as (
    select stream, burst_id, count(*) as stops
    from in_bursts
    group by all
    having stops >= setting('risk.common_cause_wells')
),

members as (
    select * from in_bursts join large using (stream, burst_id)
),

bursts as (
    select
        stream, burst_id,
        -- One pad's trip and a stray stop elsewhere do not make a field's event.
        count(distinct well_id) - if(is_field, coalesce(max(pad_stops), 1) - 1, 0) as wells,
        greatest(
            epoch(max(began_at) - min(began_at)) / 60,
            if(is_bare_date, 1440, setting('risk.common_cause_minutes'))
        ) as minutes,
        (all_stops - stops + 1) * minutes / all_minutes as expected
    from members
    join streams using (stream)
    left join (select interruption_id, stops as pad_stops from members where not is_field)
        using (interruption_id)
    group by stream, burst_id, is_field, is_bare_date, stops, all_stops, all_minutes
),

beyond_chance as (
    select stream, burst_id
    from bursts
    where wells >= setting('risk.common_cause_wells')
        and wells > expected
        -- The log of the expected number of such bursts in a century, if stops are Poisson.
        and ln(100 * 365.25 * 1440 / minutes)
            + wells * ln(expected) - expected - lgamma(greatest(wells, 1)) < 0
)

select interruption_id, arg_max(burst_id, is_field) as common_cause_id
from members
semi join beyond_chance using (stream, burst_id)
group by interruption_id
