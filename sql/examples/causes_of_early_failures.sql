-- Which causes end runs early, and which late?
select cause,
    count(*) filter (run_days <= setting('rules.premature_days')) as premature,
    count(*) filter (run_days > setting('rules.premature_days')) as later
from core.runs
where outcome = 'failed'
group by cause
order by premature desc, cause
