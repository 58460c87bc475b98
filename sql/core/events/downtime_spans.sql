-- One row is a stretch of unplanned downtime within observed service.
with fields as (
    -- Where a register has only one date for a stop, the two are equal and say nothing of the wait.
    select field, count(*) filter (pulled_at > stopped_at) > 0 as has_pull_dates
    from core.runs
    group by field
),

fleet as (
    select bool_and(is_open) as never_restarts from work.event_times where kind = 'failure'
),

outages as (
    select
        merged.well_id, own_from, down_until, oil_rate_tpd,
        if(is_observed, event_id, null) as event_id,
        if(is_counted_interruption, interruption_id, null) as interruption_id,
        -- A recent failure may really be open, unless the records never show a restart.
        kind = 'failure' and is_open and (served_until < as_of_end or never_restarts) as is_assumed,
        case
            when kind <> 'failure' or not has_pull_dates then null
            when pulled_at is not null then pulled_at
            when is_open and not is_assumed then down_until
        end as waits_until
    from work.merged_events as merged
    join work.event_times using (event_id, run_id)
    join work.run_facts using (run_id)
    join core.runs using (run_id)
    join fields using (field)
    cross join fleet
    cross join meta.build
    where has_length
),

phases as (
    select *, null as phase from outages where waits_until is null
    union all
    select * replace (least(down_until, waits_until) as down_until), 'waiting'
    from outages where waits_until is not null
    union all
    select * replace (greatest(own_from, waits_until) as own_from), 'work'
    from outages where waits_until is not null
),

service as materialized (
    select well_id, service_spans.* from core.service_spans join work.run_facts using (run_id)
)

select
    phases.*,
    service.* exclude (well_id, began_at, ended_at),
    greatest(own_from, began_at) as began_at,
    least(down_until, ended_at) as ended_at
from phases
join service using (well_id)
where own_from < down_until and own_from < ended_at and down_until > began_at
