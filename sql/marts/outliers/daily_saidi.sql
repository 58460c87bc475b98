-- One row is a day of the company or a field. As in IEEE 1366, and only here, an interruption's
-- whole downtime goes to the day on which it began.
with days as (
    select
        member_id,
        began_at::date as day,
        count(*) as interruptions,
        sum(downtime_hours order by interruption_id) as day_hours
    from core.interruptions
    join work.run_members using (run_id)
    where level in ('company', 'field') and not is_momentary
    group by all
)

select member_id, level, key, year, day, days.interruptions, day_hours / wells_served as saidi_hours
from days
join work.member_years using (member_id)
where year = year(day) and day_hours > 0 and wells_served > 0
