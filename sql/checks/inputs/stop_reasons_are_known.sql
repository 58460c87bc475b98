-- warning
select
    format(
        message('check.stop_reasons_are_known.problem'),
        coalesce('"' || stop_reason || '"', message('check.stop_reasons_are_known.blank')),
        count(*),
        count(*) filter (outcome = 'failed'),
        count(*) filter (outcome = 'pulled')
    ) as problem
from core.runs
-- A blank reason that an act explains needs no mapping.
where outcome_source = 'default' or (outcome_source = 'act' and stop_reason is not null)
group by stop_reason
