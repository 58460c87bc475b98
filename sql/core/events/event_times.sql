-- One row is an unplanned event, and when it ended. Those outside the covered time are here too:
-- they are not counted, but a well that is still down when that time begins is not up.
with acts as (
    select known.*, occurred_at, occurred_has_time, restored_has_time, repair_cost
    from work.known_acts as known
    join staging.acts using (act_id)
),

-- Of the acts on one stop, the first that states a restoration or a cost gives it.
restorations as (
    select
        ended_run_id as run_id,
        arg_min_null(restored_at, precedence) as restored_at,
        arg_min_null(restored_has_time, precedence) as restored_has_time
    from acts
    where not is_incidental and (restored_at is not null or restored_later)
    group by ended_run_id
),

costs as (
    select ended_run_id as run_id, arg_min(repair_cost, precedence) as repair_cost
    from acts
    group by ended_run_id
),

job_costs as (
    select run_id, sum(jobs.repair_cost) as job_cost
    from core.runs as runs
    join work.run_facts using (run_id)
    join staging.jobs as jobs using (field, well)
    where jobs.started_at >= runs.stopped_at::date and jobs.started_at < served_until
    group by run_id
),

failures as (
    select
        'failure' as kind,
        run_id,
        act_id,
        runs.stopped_at as occurred_at,
        coalesce(restored_at, runs.next_started_at) as running_at,
        if(running_at < occurred_at, occurred_at, running_at) as ended_at,
        ended_at is null as is_open,
        stopped_has_time as starts_timed,
        not is_open and if(restored_at is null, ended_at::time <> time '00:00', restored_has_time)
            as ends_timed,
        coalesce(repair_cost, job_cost) as repair_cost
    from core.runs as runs
    join work.known_runs using (run_id)
    left join restorations using (run_id)
    left join costs using (run_id)
    left join job_costs using (run_id)
    where outcome = 'failed'
),

-- Of several acts on one stop with a restart, the latest restoration ends it.
stops as (
    select
        run_id, occurred_at, occurred_has_time,
        any_value(act_id) filter (role = 'restart') as act_id,
        max(restored_at) as restored_at,
        arg_max(restored_has_time, restored_at) as restored_has_time,
        bool_or(restored_later) as is_open,
        arg_min(repair_cost, (role <> 'restart', act_id)) as repair_cost
    from acts
    join (select act_id, run_id, role from core.incidents) using (act_id)
    where role in ('restart', 'same_restart')
    group by run_id, occurred_at, occurred_has_time, if(occurred_has_time, null, acts.act_id)
),

restarts as (
    select
        'restart' as kind,
        run_id, act_id, occurred_at, is_open, repair_cost,
        occurred_has_time as starts_timed,
        coalesce(not is_open and restored_has_time and restored_at >= occurred_at, false)
            as ends_timed,
        -- The same bare date at both ends says nothing of the length.
        if(ends_timed or not is_open and restored_at > occurred_at, restored_at, null) as ended_at
    from stops
),

events as (
    select * exclude (running_at) from failures
    union all by name
    select * from restarts
)

select
    row_number() over (order by well_id, occurred_at, kind, run_id, act_id) as event_id,
    events.* exclude (starts_timed, ends_timed),
    -- Midnight looks like a bare date, but a stop that is over by 00:05 was brief either way.
    ends_timed and (
        starts_timed or epoch(ended_at - occurred_at) <= setting('rules.momentary_minutes') * 60
    ) as is_timed,
    well_id,
    occurred_at >= observed_from and occurred_at < observed_until as is_observed
from events
join work.run_facts using (run_id)
-- A well that is out of service cannot stop.
where kind = 'failure' or occurred_at < served_until
