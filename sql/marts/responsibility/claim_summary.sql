-- One row is the company, a shop or a field in a period, with what its failures leave to settle.
-- A commission takes up a late failure at once, but a year must agree with its indices.
select
    period_kind, period_start, level, key,
    count(*) as failures,
    count(*) filter (is_counted) as counted_failures,
    count(*) filter (not is_covered) as uncovered_failures,
    count(*) filter (cause = 'unknown') as without_cause,
    count(*) filter (party_kind = 'unknown') as without_party,
    count(*) filter (cause = 'unknown' or party_kind = 'unknown') as unsettled_failures,
    count(*) filter (is_warranty) as warranty_failures,
    count(*) filter (claim = 'claimable') as claimable_failures,
    sum(repair_cost order by run_id) filter (claim = 'claimable') as claimable_cost,
    count(*) filter (claim = 'own') as warranty_own,
    count(*) filter (claim = 'no_party') as warranty_without_party,
    count(*) filter (claim = 'unsure') as warranty_unsure
from work.member_failures
join work.index_periods on stopped_at >= period_start and stopped_at < next_start
where is_covered or period_kind <> 'year'
group by period_kind, period_start, level, key
