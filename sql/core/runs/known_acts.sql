-- One row is an act that is known on the as-of date, with the run whose stop it describes, if any.
with acts as (
    select
        act_id, field, well, own_run_id, occurred_at, planned,
        description in (from work.teardown_texts) as names_a_teardown,
        case when restored_at < as_of_end then restored_at end as restored_at,
        coalesce(restored_at >= as_of_end, false) as restored_later
    from staging.acts, meta.build
    where occurred_at < as_of_end
),

nearest_stop as (
    select
        acts.act_id,
        acts.planned,
        stops.run_id as ended_run_id,
        abs(epoch(acts.occurred_at - stops.stopped_at)) as seconds_apart
    from acts
    join work.known_runs as stops using (field, well)
    where stops.stopped_at is not null and
        -- An act that stands in a run's own register row needs no search.
        case when acts.own_run_id is not null then acts.own_run_id = stops.run_id
        else
            seconds_apart <= setting('rules.act_match_days') * 86400
            and coalesce(acts.restored_at >= stops.stopped_at, true)
            and coalesce(acts.occurred_at <= stops.next_started_at, true)
            and acts.occurred_at::date >= stops.started_at::date
        end
    qualify row_number() over (
        partition by acts.act_id
        order by seconds_apart, stops.stop_kind is not distinct from 'planned', stops.run_id
    ) = 1
),

-- A teardown is dated weeks after the stop, often when the next unit already runs. Without the
-- word, a finding downhole and no restart tell it from a short stop of that next unit.
teardowns as (
    select
        acts.act_id,
        acts.planned,
        stops.run_id as ended_run_id,
        epoch(acts.occurred_at - stops.stopped_at) as seconds_apart
    from acts
    join staging.act_labels using (act_id)
    asof join (from work.known_runs where stopped_at is not null) as stops
        on stops.field = acts.field and stops.well = acts.well and stops.stopped_at <= acts.occurred_at
    where acts.act_id not in (select act_id from nearest_stop)
        and acts.own_run_id is null and not acts.planned
        and seconds_apart <= setting('rules.teardown_days') * 86400
        and (names_a_teardown or acts.restored_at is null and not restored_later
            and component <> 'surface' and stop_kind is distinct from 'planned'
            and (
                coalesce(acts.occurred_at < next_started_at, true)
                or mode in ('winding_short', 'shaft_break', 'parted')
                or component <> 'unknown' and run_id not in (select ended_run_id from nearest_stop)
            ))
),

-- Of several acts on one stop, the first gives the labels: downhole before surface, then the nearest.
ranked as (
    select
        act_id,
        ended_run_id,
        row_number() over (
            partition by ended_run_id
            order by planned, component = 'surface', seconds_apart, component = 'unknown', act_id
        ) as precedence,
        -- A power trip logged beside a burnt motor does not say when the well was repaired.
        rank() over (partition by ended_run_id order by planned, component = 'surface') > 1
            as is_incidental
    from (from nearest_stop union all from teardowns)
    join staging.act_labels using (act_id)
)

select act_id, restored_at, restored_later, ended_run_id, precedence, is_incidental
from acts
left join ranked using (act_id)
