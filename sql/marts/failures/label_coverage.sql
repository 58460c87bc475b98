-- One row says how well the events of one kind are labelled, for the company or a field in a year.
with coverage as (
    select
        year, level, key, kind,
        count(*) as events,
        count(*) filter (act_id is null) as without_act,
        count(*) filter (label_source = 'review') as from_review,
        count(*) filter (label_source = 'column') as from_column,
        count(*) filter (label_source = 'text') as from_text,
        count(*) filter (label_source = 'model') as from_model,
        count(contradiction) as contradictions,
        count(*) filter (event.component = 'unknown') / count(*) as unknown_component_share,
        count(*) filter (event.mode = 'unknown') / count(*) as unknown_mode_share,
        count(*) filter (event.cause = 'unknown') / count(*) as unknown_cause_share,
        count(*) filter (event.onset = 'unknown') / count(*) as unknown_onset_share
    from work.labelled_events as event
    left join core.incidents using (act_id)
    group by all
)

select
    *,
    greatest(unknown_component_share, unknown_mode_share, unknown_cause_share)
        > setting('classification.max_unknown_share') as is_unknown_high
from coverage
