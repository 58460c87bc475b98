-- One row is a year that counts towards a span of the company or a field: the year alone,
-- or all records up to its end.
select
    last.year, span, member_id, last.level, last.key,
    counted.year as counted_year,
    counted.operating_days,
    counted.exposure_days
from work.member_years as last
join work.member_years as counted using (member_id)
cross join (values ('year'), ('to_date')) as spans (span)
where if(span = 'year', counted.year = last.year, counted.year <= last.year)
