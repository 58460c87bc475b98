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

-- The stop reason gives a label that outranks the act's; of two modes equally deep, the stated one.
-- A warehouse of format 1 has no ranks, and there the reason fills only what is unknown.
failure_labels as (
    select
        decided.run_id,
        act.act_id,
        act.label_source is distinct from 'review' as is_open,
        coalesce(
            reason.component_rank > act.component_rank,
            is_open and coalesce(act.component, 'unknown') = 'unknown'
        ) as takes_component,
        coalesce(
            reason.mode_rank >= act.mode_rank, is_open and coalesce(act.mode, 'unknown') = 'unknown'
        ) as takes_mode,
        coalesce(
            reason.cause_rank > act.cause_rank, is_open and coalesce(act.cause, 'unknown') = 'unknown'
        ) as takes_cause,
        coalesce(if(takes_component, reason.component, act.component), 'unknown') as component,
        if(takes_component and reason.component <> 'motor', null, act.assembly) as assembly,
        coalesce(if(takes_mode, reason.mode, act.mode), 'unknown') as mode,
        coalesce(if(takes_mode, reason.branch, act.branch), 'unknown') as branch,
        coalesce(if(takes_cause, reason.cause, act.cause), 'unknown') as cause,
        coalesce(if(takes_cause, reason.category, act.category), 'unknown') as category,
        coalesce(if(takes_cause, reason.cause_group, act.cause_group), 'unknown') as cause_group,
        coalesce(if(takes_cause, reason.origin, act.origin), 'unknown') as origin,
        coalesce(
            if(takes_cause and act.cause <> 'unknown', reason.onset, nullif(act.onset, 'unknown')),
            if(is_open or takes_cause, reason.onset, null),
            'unknown'
        ) as onset
    from decided
    left join leading_acts as act on act.ended_run_id = decided.run_id
    left join staging.stop_labels as reason on reason.stop_reason = decided.stop_reason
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
