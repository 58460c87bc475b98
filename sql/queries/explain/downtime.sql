-- One row is an event that has downtime within the year, with that part of it.
with within_year as (
    select
        *,
        date_diff(
            'second',
            greatest(began_at, make_date($year, 1, 1)),
            least(ended_at, make_date($year + 1, 1, 1))
        ) / 3600 as hours
    from core.downtime_spans
    where hours > 0 and coalesce(field = $field, true)
)

select
    spans.field,
    spans.well,
    min(spans.began_at) as down_from,
    max(spans.ended_at) as down_until,
    sum(hours) as hours_in_year,
    sum(hours / 24 * spans.oil_rate_tpd) as tonnes_in_year,
    if(bool_or(is_assumed), 'assumed', 'recorded') as length,
    -- An outage from before the records begin is no event; its run's row stands for it.
    coalesce(events.source_file, runs.source_file) as source_file,
    coalesce(events.source_sheet, runs.source_sheet) as source_sheet,
    coalesce(events.source_row, runs.source_row) as source_row
from within_year as spans
join core.runs as runs using (run_id)
left join core.events as events using (event_id)
group by 1, 2, 8, 9, 10, event_id
order by down_from, 1, 2
