-- One row is a party's failures for the company, a shop or a field in a year.
select
    year, level, key, responsible, party_kind,
    count(*) as failures,
    failures / sum(failures) over (partition by year, level, key) as failure_share,
    count(*) filter (is_warranty) as warranty_failures,
    sum(repair_cost order by run_id) filter (claim = 'claimable') as claimable_cost,
    sum(repair_cost order by run_id) as repair_cost,
    sum(lost_oil_t order by run_id) as lost_oil_t,
    sum(loss order by run_id) as loss
from work.member_failures
where is_covered
group by year, level, key, responsible, party_kind
