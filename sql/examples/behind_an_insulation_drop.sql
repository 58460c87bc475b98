-- When the register says R=0, which part had failed?
select component, count(*) as failures, round(100 * count(*) / sum(count(*)) over ()) as per_cent
from core.runs
where mode = 'insulation_drop'
group by component
order by failures desc, component
