-- One row is an event, with the interruption that it falls into and the time, from `own_from`
-- to `down_until`, that no earlier event already covers.
with events as (
    select
        event_id, well_id, run_id, occurred_at, is_open, is_timed, is_observed,
        coalesce(ended_at, if(is_open, as_of_end, occurred_at)) as down_until
    from work.event_times
    cross join meta.build
),

sequenced as (
    select
        *,
        row_number() over history as position,
        max(down_until) over (history rows between unbounded preceding and 1 preceding)
            as earlier_down_until,
        -- Two events with one time of day are one stop; a bare date can hold two.
        occurred_at = lag(occurred_at) over history and occurred_at::time <> time '00:00'
            as is_simultaneous
    from events
    window history as (partition by well_id order by occurred_at, down_until, event_id)
),

grouped as (
    select
        *,
        last_value(
            if(occurred_at < earlier_down_until or is_simultaneous, null, event_id) ignore nulls
        ) over (partition by well_id order by position) as interruption_id
    from sequenced
),

interruptions as (
    select
        interruption_id,
        min(occurred_at) as began_at,
        max(down_until) as interrupted_until,
        bool_or(is_open) as is_still_down,
        arg_min(is_observed, position) as is_counted_interruption,
        -- Events of unknown length are ignored in deciding whether both ends have a time of day.
        bool_or(is_timed)
            and bool_and(is_timed or down_until = occurred_at)
            and epoch(interrupted_until - began_at) <= setting('rules.momentary_minutes') * 60
            as is_momentary,
        not is_momentary and interrupted_until > began_at as has_length
    from grouped
    group by interruption_id
)

select
    event_id, well_id, run_id, down_until,
    greatest(occurred_at, earlier_down_until) as own_from,
    interruptions.*
from grouped
join interruptions using (interruption_id)
