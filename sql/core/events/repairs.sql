-- One row is a failure, with the repair that follows it. A longer wait than `max_idle_days` is a
-- parked well and no repair. An unfinished wait is censored: it counts as the mean of the earlier
-- waits that lasted longer, of which some were repairs and some were not.
with waits as (
    select
        event_id,
        setting('rules.max_idle_days') * 86400 as longest_s,
        date_diff('second', occurred_at, coalesce(ended_at, observed_until)) as seconds,
        not is_open and seconds <= longest_s as is_finished,
        is_open and seconds <= longest_s as is_unfinished,
        -- Only these had the time to turn out either way.
        date_diff('second', occurred_at, observed_until) > longest_s as is_precedent
    from core.events
    join work.run_facts using (run_id)
    where kind = 'failure'
),

compared as (
    select
        *,
        count(*) filter (is_precedent) over longer as precedents,
        count(*) filter (is_precedent and is_finished) over longer as repaired,
        sum(seconds) filter (is_precedent and is_finished) over longer as repaired_s
    from waits
    window longer as (order by seconds desc range between unbounded preceding and 1 preceding)
)

select
    event_id,
    is_finished::integer as restorations,
    if(is_finished, seconds, 0) as restoration_s,
    -- In millionths, so that sums are exact in any order.
    if(is_unfinished and precedents >= 5, repaired * 1000000 // precedents, 0) as open_repairs_ppm,
    -- With too few precedents, the time so far counts and the repair does not: the exponential law.
    case
        when not is_unfinished then 0
        when precedents >= 5 then coalesce(repaired_s, 0) // precedents
        else seconds
    end::bigint as open_repair_s
from compared
