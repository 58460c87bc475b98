-- One row is a run, with what follows from its place in its well's history.
select
    run_id,
    -- Runs of a well share a number, which is cheaper to sort by than two names.
    dense_rank() over (order by field, well) as well_id,
    observed_from,
    observed_until,
    case
        when outcome = 'running' then as_of_end
        when outcome = 'pulled' and next_started_at is null then stopped_at
        else least(
            next_started_at,
            as_of_end,
            stopped_at + to_seconds(setting('rules.max_idle_days') * 86400)
        )
    end as served_until,
    outcome = 'failed' and run_days <= setting('rules.premature_days') as is_premature,
    outcome = 'failed'
        and span_days <= setting('rules.repeat_days')
        and lag(outcome, 1, 'none') over history = 'failed' as is_repeat
from core.runs
join core.observation using (field)
cross join meta.build
window history as (partition by field, well order by started_at, stopped_at nulls last, run_id)
