-- One row is a headline index of the company or a field in a part of a period, as an amount over
-- an exposure. `amount` names what varies by chance; `value` is the index as published.
with totals as (
    select
        *,
        exposure_days / nullif(failures, 0) as mtbf_days,
        -- The hours down that Kг sets against the operating time: failures × MTTR.
        nullif(failures * mttr_hours, 0) as forced_hours,
        exposure_days * 24 as operating_hours,
        if(lists_running_units, nullif(service_hours, 0), null) as served_hours,
        if(lacks_acts, 'failures', 'all stops') as stops_seen,
        if(downtime_status = 'mostly_assumed', null, stops_seen) as downtime_seen
    from work.period_totals
    where level in ('company', 'field')
),

rates as (
    select
        level, key, period_id, period_kind, period_start, period_end,
        basis, side, is_partial, is_provisional, has_year_before, lists_running_units,
        all_failures, pulls, operating_hours, counting_rule, stops_share, observed_days * 24 as observed_hours,
        -- Two periods are comparable only where they have the same `data_basis`.
        unnest([
            ('wells_served', wells_served, null, null, null, null),
            ('mtbf_days', mtbf_days, 'failures', failures, operating_hours, 'failures'),
            ('mtbp_days', exposure_days / nullif(pulls, 0), 'pulls', pulls, operating_hours, 'pulls'),
            ('failures', failures, 'failures', failures, operating_hours, 'failures'),
            ('saifi', interruptions / nullif(customers, 0),
                'interruptions', interruptions, served_hours, stops_seen),
            ('saidi_hours', downtime_hours / nullif(customers, 0),
                'downtime_hours', downtime_hours, served_hours, downtime_seen),
            ('asai', 1 - downtime_hours / served_hours,
                'downtime_hours', downtime_hours, served_hours, downtime_seen),
            ('availability', operating_hours / (operating_hours + forced_hours),
                'restoration_hours', forced_hours, operating_hours, 'failures'),
            ('lost_oil_t', lost_oil_t, 'lost_oil_t', lost_oil_t, served_hours, downtime_seen),
            ('loss', loss, 'loss', loss, served_hours, downtime_seen)
        ]::struct(
            index_name text, value double, amount text, quantity double, exposure double, data_basis text
        )[], recursive := true)
    from totals
)

select
    rates.* replace (if(observed_hours > 0, value, null) as value),
    coalesce(total, 0) as shock_total,
    coalesce(squares, 0) as shock_squares,
    -- Short stops have nothing to do with age.
    if(data_basis in ('failures', 'pulls') or stops_share = 0, expected_by_age, null) as expected_by_age,
    case
        when amount is null or amount = 'pulls' then 'register'
        when amount in ('failures', 'restoration_hours') then 'acts'
        else 'stops'
    end as basis_needed
from rates
left join work.period_shocks using (level, key, period_id, basis, side, amount)
left join work.period_ages using (level, key, period_id, basis, side)
