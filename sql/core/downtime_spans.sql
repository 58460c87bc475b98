-- One row is a stretch of unplanned downtime within observed service.
with fields_with_pull_dates as (
    -- Where a register has only one date for a stop, the two are equal and say nothing of the wait.
    select field, bool_or(pulled_at > stopped_at) as has_pull_dates
    from core.runs
    group by field
),

claims as (
    select
        well_id, own_from, down_until, oil_rate_tpd,
        if(is_observed, event_id, null) as event_id,
        if(is_counted_interruption, interruption_id, null) as interruption_id,
        if(kind = 'failure' and has_pull_dates, pulled_at, null) as pulled_at,
        -- A recent failure is believably still open, unless these records never show a restart.
        kind = 'failure' and is_open and (
            served_until < (select as_of_end from meta.build)
            or (select bool_and(is_open) from work.event_times where kind = 'failure')
        ) as is_assumed
    from work.merged_events
    join work.event_times using (event_id, run_id)
    join work.run_facts using (run_id, well_id)
    join core.runs using (run_id)
    join fields_with_pull_dates using (field)
    where has_length
),

phases as (
    select *, null as phase from claims where pulled_at is null
    union all
    select * replace (least(down_until, pulled_at) as down_until), 'waiting'
    from claims where pulled_at is not null
    union all
    select * replace (greatest(own_from, pulled_at) as own_from), 'work'
    from claims where pulled_at is not null
)

select
    phases.*,
    service.field, service.well, service.run_id, service.state,
    greatest(own_from, service.began_at) as began_at,
    least(down_until, service.ended_at) as ended_at
from core.service_spans as service
join work.run_facts using (run_id)
join phases using (well_id)
where greatest(own_from, service.began_at) < least(down_until, service.ended_at)
