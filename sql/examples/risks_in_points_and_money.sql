-- Do the latest year's failure modes rank the same by RPN as by loss?
select mode, failures, rpn, rpn_rank, round(expected_loss) as expected_loss, loss_rank
from marts.risk_ranking
where level = 'company' and year = (select year(as_of) from meta.build)
order by loss_rank
