-- One row is an act, with its labels and the part it plays in its well's history.
with latest_runs as (
    select
        acts.act_id,
        run_id,
        -- An act dated without a time may fall later on the day of the start.
        if(occurred_has_time, occurred_at, occurred_at + interval '23:59:59') as latest_moment
    from staging.acts as acts
    join core.runs using (field, well)
    where latest_moment >= started_at and coalesce(latest_moment < next_started_at, true)
),

roles as (
    select
        act_id,
        known.restored_at,
        coalesce(ended_run_id, latest_runs.run_id) as run_id,
        case
            when ended.outcome = 'pulled' then 'planned_pull'
            when ended.outcome = 'failed' then if(precedence = 1, 'failure', 'same_failure')
            when latest_runs.run_id is null then 'before_service'
            when planned then 'planned_stop'
            when occurred_has_time and row_number() over same_moment > 1 then 'same_restart'
            else 'restart'
        end as role
    from work.known_acts as known
    join staging.acts as acts using (act_id)
    join staging.act_labels as labels using (act_id)
    left join latest_runs using (act_id)
    left join core.runs as ended on ended.run_id = ended_run_id
    -- Two acts with one time of day are one stop; a bare date can hold two.
    window same_moment as (
        partition by latest_runs.run_id, occurred_at, planned, ended_run_id
        order by
            labels.component = 'surface', labels.component = 'unknown', labels.mode = 'unknown',
            act_id
    )
)

select roles.*, acts.* exclude (act_id, restored_at), labels.* exclude (act_id)
from roles
join staging.acts as acts using (act_id)
join staging.act_labels as labels using (act_id)
