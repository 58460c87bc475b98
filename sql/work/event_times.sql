-- One row is an unplanned event, and when it ended. Those before the records begin are here too:
-- they are not counted, but a well that is still down afterwards is not up.
with acts_of_stop as (
    -- The leading act's figure where it has one, else that of another act on the same stop.
    select
        ended_run_id as run_id,
        first(
            {moment: restored_at, timed: restored_has_time}
            order by not is_leading, seconds_apart, act_id
        ) filter (restored_at is not null or restored_later) as restoration,
        first(repair_cost order by not is_leading, seconds_apart, act_id)
            filter (repair_cost is not null) as repair_cost
    from work.known_acts
    where ended_run_id is not null
    group by all
),

failures as (
    select
        'failure' as kind,
        runs.run_id,
        runs.act_id,
        runs.stopped_at as occurred_at,
        case
            when restoration.moment is not null then greatest(restoration.moment, runs.stopped_at)
            when runs.next_started_at is not null then greatest(runs.next_started_at, runs.stopped_at)
        end as ended_at,
        ended_at is null as is_open,
        ended_at is not null and known.stopped_has_time and case
            when restoration.moment is not null then restoration.timed
            else ended_at::time <> time '00:00'
        end as is_timed,
        acts_of_stop.repair_cost
    from core.runs as runs
    join work.known_runs as known using (run_id)
    left join acts_of_stop using (run_id)
    where runs.outcome = 'failed'
),

restarts as (
    select
        'restart' as kind,
        incidents.run_id,
        act_id,
        acts.occurred_at,
        -- The same bare date at both ends says nothing of the length.
        case when occurred_has_time and restored_has_time or acts.restored_at > acts.occurred_at
            then acts.restored_at
        end as ended_at,
        restored_later as is_open,
        ended_at is not null and occurred_has_time and restored_has_time as is_timed,
        acts.repair_cost
    from core.incidents as incidents
    join work.known_acts as acts using (act_id)
    where incidents.role = 'restart'
),

events as (
    select * from failures
    union all by name
    select * from restarts
)

select
    row_number() over (order by field, well, occurred_at, kind, run_id, events.act_id) as event_id,
    events.*,
    occurred_at >= observed_from as is_observed
from events
join core.runs using (run_id)
join core.observation using (field)
