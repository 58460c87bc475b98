with acts as (
    select *, concat_ws(' · ', description, component_text, mode_text, cause_text) as words
    from core.incidents
)
-- An act that describes a failure has its run's dates, which lead to the failure's card.
select
    acts.field, acts.well, occurred_at, act_no, words as description, acts.source_file, acts.source_row,
    started_at, stopped_at
from acts
left join core.runs as runs on runs.run_id = acts.run_id and role in ('failure', 'same_failure')
where act_no = $text or {every_word}
order by occurred_at desc, acts.act_id
