-- warning: Every stop reason is recognised. Map these in [stop_reasons] to failure or planned.
select
    format(
        '{}: {} stops, of which {} were taken as failures and {} as planned pulls',
        coalesce('"' || stop_reason || '"', 'no reason given (the key "")'),
        count(*),
        count(*) filter (outcome = 'failed'),
        count(*) filter (outcome = 'pulled')
    ) as problem
from core.runs
-- A blank reason that an act explains needs no mapping.
where outcome_source = 'default' or (outcome_source = 'act' and stop_reason is not null)
group by stop_reason
