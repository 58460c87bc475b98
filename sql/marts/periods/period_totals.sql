-- One row is a member in a period, or in a part of it (see work.like_slices), with the numerators
-- and denominators of its indices. What the records cannot give is null, and a status says why.
with parts as (
    select
        sums.*, members.* exclude (member_id), periods.* exclude (period_id),
        coverage.* exclude (scope, period_id),
        exists (from work.stream_spans where stream = 'stops' and until > since) as keeps_a_log
    from (from work.period_sums union all by name from work.like_sums) as sums
    join work.index_members as members using (member_id)
    join work.index_periods as periods using (period_id)
    join work.period_coverage as coverage using (scope, period_id)
),

with_status as (
    select
        *,
        coalesce(like_s, greatest(0, date_diff(
            'second', greatest(period_start, observed_from), least(counted_until, observed_until)
        ))) as observed_s,
        coalesce(first_act_at >= counted_until - to_years((side = 'before')::integer), true)
            as lacks_acts,
        case
            when observed_s = 0 then 'not_covered'
            when service_s = 0 then 'no_service'
            when not lists_running_units then 'stopped_only'
            when lacks_acts or keeps_a_log and stops_share = 0 then 'failures_only'
            when keeps_a_log and stops_share < 0.99 then 'partial_log'
            when not has_clock_times then 'no_clock_times'
            else 'ok'
        end as frequency_status,
        downtime_s = 0 and interruptions_without_length > 0 as lacks_durations,
        case
            when observed_s = 0 then 'not_covered'
            when service_s = 0 then 'no_service'
            when lacks_durations then 'no_durations'
            when assumed_s * 2 > downtime_s then 'mostly_assumed'
            when interruptions = 0 then 'no_interruptions'
            when interruptions_without_length > 0 then 'incomplete'
            else 'ok'
        end as downtime_status,
        case
            when observed_s = 0 then 'not_covered'
            when operating_s = 0 then 'no_operating_time'
            when not lists_running_units then 'stopped_only'
            when failures = 0 then 'no_failures'
            when restoration_s = 0 then 'no_restorations'
            when counting_rule < 1 then 'acts_missing'
            else 'ok'
        end as mtbf_status,
        all_failures > 0 and failures_with_cost = 0 as lacks_costs,
        case
            when observed_s = 0 then 'not_covered'
            when lacks_durations then 'no_durations'
            when not has_oil_rates or downtime_s > 0 and downtime_with_rate_s = 0 then 'no_oil_rates'
            when lacks_costs or setting('oil_margin_per_tonne') is null then 'no_prices'
            when interruptions_without_length > 0
                or downtime_with_rate_s < downtime_s
                or failures_with_cost < all_failures then 'incomplete'
            else 'ok'
        end as loss_status
    from parts
)

select
    member_id, period_id, basis, side, period_kind, period_start::date as period_start,
    level, key, field,
    (next_start - interval 1 day)::date as period_end,
    period_start - interval 1 year >= observed_from as has_year_before,
    period_start < observed_from or least(counted_until, observed_until) < next_start or has_edge
        as is_partial,
    is_provisional, lists_running_units, lacks_acts, fields_seen, counting_rule, stops_share,
    observed_s / 86400 as observed_days,
    service_s / 3600 as service_hours,
    service_s / observed_s as wells_served,
    -- What the indices per well are taken over. Stopped runs alone do not show the fleet's size.
    if(lists_running_units, wells_served, null) as customers,
    operating_s / 86400 as operating_days,
    -- The time that a rate of failures is taken over. Stopped runs alone give none.
    if(lists_running_units and operating_s <> 0, operating_days, null) as exposure_days,
    planned_s / 3600 as planned_downtime_hours,
    -- From whole seconds: hours and days are rounded, and could give a fund below zero.
    (service_s - planned_s) / 3600 as effective_hours,
    if(lacks_durations, null, (service_s - planned_s - downtime_s) / 3600) as useful_hours,
    if(lists_running_units, operating_s / service_s, null) as technical_use,
    if(lacks_durations, null, downtime_s / 3600) as downtime_hours,
    if(lacks_durations, null, assumed_s / 3600) as assumed_downtime_hours,
    if(waiting_s + work_s > 0, waiting_s / 3600, null) as waiting_hours,
    if(waiting_s + work_s > 0, work_s / 3600, null) as work_hours,
    if(momentary_interruptions > 0 or frequency_status = 'ok', momentary_interruptions, null)
        as momentary_interruptions,
    interruptions, interruptions_without_length,
    failures, all_failures, pulls, premature_failures, repeat_failures, restorations,
    failed_run_s / 86400 as failed_run_days,
    restoration_s / 3600 as restoration_hours,
    open_repairs_ppm / 1e6 as open_repairs,
    open_repair_s / 3600 as open_repair_hours,
    if(restoration_s > 0, (restoration_hours + open_repair_hours) / (restorations + open_repairs), null)
        as mttr_hours,
    if(loss_status in ('no_durations', 'no_oil_rates'), null, lost_oil_g / 1e6) as lost_oil_t,
    if(
        lacks_costs or repair_cents = 0 and setting('oil_margin_per_tonne') is null,
        null, repair_cents / 100
    ) as repair_cost,
    repair_cost + lost_oil_t * setting('oil_margin_per_tonne') as loss,
    frequency_status, downtime_status, mtbf_status, loss_status
from with_status
