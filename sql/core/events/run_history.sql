-- One row is a run, with its times as days after the end of the as-of date (so all are negative).
-- A field that is left out, or lists stopped runs alone, gives nothing to plan from.
with failures as (
    select run_id, losses.downtime_hours / 24 as downtime_days, losses.repair_cost, is_open
    from core.events
    join core.event_losses as losses using (event_id)
    where kind = 'failure'
),

-- Wells are numbered along the rows that they are drilled in. So where no pad is named, blocks of
-- neighbouring numbers stand in for pads. The model uses either only if their wells are alike.
wells as (
    select
        field, well,
        max(pad) as pad,
        (row_number() over (partition by field order by length(well), well) - 1)
            // ceil(sqrt(count(*) over (partition by field)))::integer as block
    from core.runs
    group by field, well
)

select
    run_id,
    'all' as company,
    field,
    well,
    dense_rank() over (order by field, well) - 1 as well_number,
    dense_rank() over (order by field, wells.pad, if(wells.pad is null, block, 0)) as pad_number,
    wells.pad is not null as has_pad,
    motor_group,
    pump_type,
    repairs_before,
    epoch(since - as_of_end) / 86400 as observed_day,
    epoch(until - as_of_end) / 86400 as covered_day,
    epoch(started_at - as_of_end) / 86400 as start_day,
    epoch(stopped_at - as_of_end) / 86400 as stop_day,
    epoch(next_started_at - as_of_end) / 86400 as next_start_day,
    outcome,
    is_esp_failure and stopped_at >= since as is_counted,
    is_compared,
    -- Ages are in calendar days. The register's own days may leave out time spent standing, and
    -- running units have none, so the two clocks together would pass for a fleet that improves.
    greatest(span_days, if(failed, setting('rules.min_run_hours') / 24, 0)) as time_days,
    least(greatest(observed_day - start_day, 0), time_days) as entry_days,
    component,
    last_value(oil_rate_tpd ignore nulls) over (partition by field, well order by started_at, run_id)
        as oil_rate_tpd,
    if(is_open, null, downtime_days) as downtime_days,
    repair_cost
from core.runs
join work.life_spans using (run_id)
join wells using (field, well)
left join failures using (run_id)
cross join meta.build
where lists_running_units and until > since
