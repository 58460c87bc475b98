-- Each run as it was seen within the days: it enters at the age that it had on the first.
with ages as (
    select
        run_id, failed, time_days, life.entry_days, stopped_at,
        run_days / nullif(span_days, 0) / 86400 as days_a_second,
        epoch($first_day::timestamp - started_at) * days_a_second as first_age,
        epoch(($last_day + 1)::timestamp - started_at) * days_a_second as last_age
    from core.life_data as life
    join core.runs using (run_id)
    where started_at < $last_day + 1 and coalesce(stopped_at >= $first_day, true){and_chosen}
)
select
    value,
    greatest(entry_days, first_age) as entry,
    least(time_days, last_age) as exit,
    failed and stopped_at < $last_day + 1 as has_failed
from ages
join run_values($by) using (run_id)
where entry < exit or entry = exit and has_failed
order by value, run_id
