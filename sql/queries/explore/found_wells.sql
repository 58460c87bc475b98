select field, well, count(*) as runs, count(*) filter (outcome = 'failed') as all_failures
from core.runs
where regexp_matches(well, $number) or regexp_matches(field || ' ' || well || ' ' || field, $phrase)
group by field, well
order by not regexp_full_match(well, $number), length(well), well, field
