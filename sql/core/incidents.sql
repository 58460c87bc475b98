-- One row is an act, with its labels and the part it plays in its well's history.
with starts as (
    -- Of runs that start at one moment, the last is the one that went on.
    select field, well, started_at, max(run_id) as run_id
    from core.runs
    group by all
),

placed as (
    select acts.*, coalesce(acts.ended_run_id, starts.run_id) as run_id
    from work.known_acts as acts
    asof left join starts
        on acts.field = starts.field
        and acts.well = starts.well
        -- An act dated without a time may fall later on the day of the start.
        and case
            when acts.occurred_has_time then acts.occurred_at
            else acts.occurred_at + interval '23:59:59'
        end >= starts.started_at
)

select
    placed.*,
    case
        when placed.run_id is null then 'before_service'
        when ended_run_id is null then case when planned then 'planned_stop' else 'restart' end
        when runs.outcome = 'pulled' then 'planned_pull'
        when is_leading then 'failure'
        else 'same_failure'
    end as role
from placed
left join core.runs as runs on runs.run_id = placed.run_id
