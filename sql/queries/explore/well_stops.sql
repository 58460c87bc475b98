select
    events.occurred_at, downtime_hours, events.cause, description, events.source_file, events.source_row
from core.events as events
join core.event_losses using (event_id)
left join core.incidents using (act_id)
where events.field = $field and events.well = $well and kind = 'restart'
order by events.occurred_at desc, event_id
