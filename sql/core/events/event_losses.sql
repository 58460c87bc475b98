-- One row is an unplanned event, with what it cost over its whole length.
with downtime as (
    select
        event_id,
        sum(date_diff('second', began_at, ended_at)) / 3600 as hours,
        bool_or(is_assumed) as is_assumed
    from core.downtime_spans
    group by event_id
),

measured as (
    select
        event_id, oil_rate_tpd, common_cause_id,
        if(is_counted_interruption, interruption_id, null) as interruption_id,
        if(not has_length and not is_momentary, null, coalesce(hours, 0)) as downtime_hours,
        coalesce(repair_cost, if(kind = 'failure', setting('workover_cost'), 0)) as repair_cost,
        coalesce(is_assumed, false) as is_assumed
    from core.events
    join work.merged_events using (event_id)
    left join downtime using (event_id)
    left join work.common_cause_members using (interruption_id)
)

select
    *,
    downtime_hours / 24 * oil_rate_tpd as lost_oil_t,
    repair_cost + lost_oil_t * setting('oil_margin_per_tonne') as loss
from measured
