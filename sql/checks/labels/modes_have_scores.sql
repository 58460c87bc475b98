-- warning
select
    mode,
    format(
        message('check.modes_have_scores.problem'),
        mode, sum(failures)
    ) as problem
from marts.risk_ranking
where level = 'company' and status = 'not_scored'
group by mode
order by mode
