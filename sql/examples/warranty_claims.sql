-- What can be claimed under warranty, and from whom?
select year, coalesce(guarantor, responsible) as supplier, count(*) as failures, sum(repair_cost) as repair_cost
from marts.failure_log
where claim = 'claimable'
group by all
order by year desc, failures desc
