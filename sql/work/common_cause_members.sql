-- One row is an interruption that has a common cause: it is in a burst of stops on a pad or in a
-- field, of a size that their usual rate would give less than once in a hundred years.
with stops as (
    select
        interruption_id, well_id, field, scope, began_at,
        if(scope = 'pad', runs.pad, null) as scope_pad,
        -- Bare dates can only say "on the same day".
        began_at::time = time '00:00' as is_bare_date,
        epoch(as_of_end - observed_from) / 60 as observed_minutes
    from work.merged_events
    join core.runs as runs using (run_id)
    join core.observation using (field)
    cross join meta.build
    cross join (values ('pad'), ('field')) as scopes (scope)
    where event_id = interruption_id and is_counted_interruption
        and (scope = 'field' or runs.pad is not null)
),

marked as (
    select
        *,
        count(*) over (partition by field, scope_pad, is_bare_date) as usual_stops,
        epoch(began_at - lag(began_at) over place) / 60
            <= if(is_bare_date, 0, setting('risk.common_cause_minutes')) as follows_closely
    from stops
    window place as (partition by field, scope_pad, is_bare_date order by began_at, interruption_id)
),

in_bursts as (
    select
        *,
        last_value(if(follows_closely, null, interruption_id) ignore nulls) over (
            partition by field, scope_pad, is_bare_date order by began_at, interruption_id
        ) as burst_id
    from marked
),

sized as (
    select *, count(*) over (partition by scope, burst_id) as stops
    from in_bursts
    qualify stops >= setting('risk.common_cause_wells')
),

bursts as (
    select
        scope, burst_id,
        count(distinct well_id) as wells,
        -- One pad's trip and a stray stop elsewhere do not make a field's event.
        wells - if(scope = 'field', max(coalesce(pad_stops, 1)) - 1, 0) as evidence,
        greatest(
            epoch(max(began_at) - min(began_at)) / 60,
            if(bool_or(is_bare_date), 1440, setting('risk.common_cause_minutes'))
        ) as minutes,
        (min(usual_stops) - count(*) + 1) * minutes / min(observed_minutes) as expected
    from sized
    left join (select interruption_id, stops as pad_stops from sized where scope = 'pad')
        using (interruption_id)
    group by scope, burst_id
),

beyond_chance as (
    select scope, burst_id
    from bursts
    where evidence >= setting('risk.common_cause_wells')
        and evidence > expected
        -- ln of: windows in a century × the Poisson chance that a stop opens such a burst.
        and ln(100 * 365.25 * 1440 / minutes)
            + evidence * ln(expected) - expected - lgamma(greatest(evidence, 1)) < 0
)

select interruption_id, arg_min(burst_id, scope = 'pad') as common_cause_id
from sized
semi join beyond_chance using (scope, burst_id)
group by interruption_id
