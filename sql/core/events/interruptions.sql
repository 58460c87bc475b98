-- One row is an interruption: the events of a well that overlap, merged.
with sizes as (
    select interruption_id, count(*) as events
    from work.merged_events
    group by interruption_id
),

downtime as (
    select interruption_id, sum(date_diff('second', began_at, ended_at)) / 3600 as hours
    from core.downtime_spans
    group by interruption_id
)

select
    interruption_id, field, pad, well, run_id, began_at, is_momentary, has_length, events,
    common_cause_id,
    is_still_down as is_open,
    if(not is_still_down and (has_length or is_momentary), interrupted_until, null) as ended_at,
    if(has_length or is_momentary, coalesce(hours, 0), null) as downtime_hours
from work.merged_events
join core.runs using (run_id)
join sizes using (interruption_id)
left join downtime using (interruption_id)
left join work.common_cause_members using (interruption_id)
where event_id = interruption_id and is_counted_interruption
