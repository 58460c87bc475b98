-- One row is an act that is known on the as-of date, with the run whose stop it describes, if any.
with acts as (
    select
        acts.* replace (case when restored_at < as_of_end then restored_at end as restored_at),
        coalesce(restored_at >= as_of_end, false) as restored_later
    from staging.acts as acts, meta.build
    where occurred_at < as_of_end
),

stops as (
    select * from work.known_runs where stopped_at is not null
),

nearest_stop as (
    select
        acts.act_id,
        stops.run_id,
        abs(epoch(acts.occurred_at - stops.stopped_at)) as seconds_apart
    from acts
    join stops using (field, well)
    where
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

matched as (
    select acts.*, labels.* exclude (act_id), nearest_stop.run_id as ended_run_id, seconds_apart
    from acts
    join staging.act_labels as labels using (act_id)
    left join nearest_stop using (act_id)
)

select
    *,
    -- Of several acts on one stop, one gives the labels: downhole before surface, then the nearest.
    ended_run_id is not null and row_number() over (
        partition by ended_run_id
        order by planned, component = 'surface', seconds_apart, component = 'unknown', act_id
    ) = 1 as is_leading
from matched
