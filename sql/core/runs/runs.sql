-- One row is a run, with its outcome, its length and the labels of its failure.
with leading_acts as (
    select ended_run_id, planned, labels.*
    from work.known_acts
    join staging.acts using (act_id)
    join staging.act_labels as labels using (act_id)
    where precedence = 1
),

default_outcome as (
    select case value when 'planned' then 'pulled' else 'failed' end as outcome
    from meta.settings
    where key = 'rules.unknown_stop_reason'
),

decided as (
    select
        runs.*,
        observed_from,
        observed_until,
        case
            when stopped_at is null then 'running'
            when stop_kind = 'planned' then 'pulled'
            when stop_kind = 'failure' then 'failed'
            when acts.planned then 'pulled'
            when acts.act_id is not null then 'failed'
            else default_outcome.outcome
        end as outcome,
        case
            when stopped_at is null then null
            when stop_kind is not null then 'reason'
            when acts.act_id is not null then 'act'
            else 'default'
        end as outcome_source,
        epoch(coalesce(stopped_at, as_of_end) - started_at) / 86400 as span_days,
        coalesce(stated_run_days, span_days) as run_days
    from work.known_runs as runs
    join core.observation using (field)
    left join leading_acts as acts on acts.ended_run_id = runs.run_id
    cross join default_outcome
),

-- The stop reason fills what the act leaves open, unless an engineer has reviewed the act.
failure_labels as (
    select
        decided.run_id,
        act.act_id,
        act.assembly,
        coalesce(nullif(act.component, 'unknown'), reason.component, 'unknown') as component,
        coalesce(nullif(act.mode, 'unknown'), reason.mode, 'unknown') as mode,
        coalesce(nullif(act.branch, 'unknown'), reason.branch, 'unknown') as branch,
        coalesce(nullif(act.cause, 'unknown'), reason.cause, 'unknown') as cause,
        coalesce(nullif(act.category, 'unknown'), reason.category, 'unknown') as category,
        coalesce(nullif(act.cause_group, 'unknown'), reason.cause_group, 'unknown') as cause_group,
        coalesce(nullif(act.origin, 'unknown'), reason.origin, 'unknown') as origin,
        coalesce(nullif(act.onset, 'unknown'), reason.onset, 'unknown') as onset
    from decided
    left join leading_acts as act on act.ended_run_id = decided.run_id
    left join staging.stop_labels as reason
        on reason.stop_reason = case
            when act.label_source is distinct from 'review' then decided.stop_reason
        end
    where outcome = 'failed'
)

select
    *,
    case
        when outcome <> 'failed' then null
        when run_days * 24 < setting('rules.min_run_hours') then 'under_48h'
        when component in ('tubing', 'surface') then 'not_esp'
    end as rule_exclusion,
    case
        when outcome <> 'failed' then null
        when stopped_at < observed_from then 'before_observation'
        when stopped_at >= observed_until then 'not_covered'
        else rule_exclusion
    end as exclusion,
    outcome = 'failed' and rule_exclusion is null as is_esp_failure,
    outcome = 'failed' and exclusion is null as is_counted,
    case
        when started_at >= observed_from or span_days = 0 then 0
        else run_days * least(epoch(observed_from - started_at) / 86400 / span_days, 1)
    end as entry_days
from decided
left join failure_labels using (run_id)
