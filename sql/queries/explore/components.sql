select component, count(*) filter (is_counted) as failures, count(*) as all_failures
from core.events
where kind = 'failure' and occurred_at::date between $first_day and $last_day{and_chosen}
group by component
order by component = 'unknown', failures desc, all_failures desc, component
