-- warning: Every failure mode that occurred has a severity and a detection score.
select
    mode,
    format(
        'The mode {} has {} events but no RPN. Give its scores in data/fmea_scores.csv.',
        mode, sum(failures)
    ) as problem
from marts.risk_ranking
where level = 'company' and status = 'not_scored'
group by mode
order by mode
