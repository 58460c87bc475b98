-- One row is a headline index of the company or a field in a period, as an amount over an exposure.
-- `amount` names what varies by chance; `value` is the index as published.
with totals as (
    select
        *,
        nullif(operating_days, 0) / nullif(failures, 0) as mtbf_days,
        -- The hours down that Kг sets against the operating time: failures × MTTR.
        nullif(failures * restoration_hours, 0) / nullif(restorations, 0) as forced_hours,
        nullif(operating_days * 24, 0) as operating_hours,
        nullif(service_hours, 0) as served_hours,
        if(frequency_status = 'failures_only', 'failures', 'all stops') as stops_seen,
        if(downtime_status = 'mostly_assumed', null, stops_seen) as downtime_seen
    from work.period_totals
    where level in ('company', 'field')
),

rates as (
    select
        level, key, period_id, period_kind, period_start, period_end,
        is_partial, is_prior_ytd, is_seen_from_start, observed_days * 24 as observed_hours,
        -- Two periods are comparable only where they have the same `data_basis`.
        unnest([
            ('wells_served', wells_served, null, null, null, null),
            ('mtbf_days', mtbf_days, 'failures', failures, operating_hours, 'failures'),
            ('failures', failures, 'failures', failures, operating_hours, 'failures'),
            ('saifi', interruptions / nullif(wells_served, 0),
                'interruptions', interruptions, served_hours, stops_seen),
            ('saidi_hours', downtime_hours / nullif(wells_served, 0),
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

select rates.*, coalesce(total, 0) as shock_total, coalesce(squares, 0) as shock_squares
from rates
left join work.period_shocks using (level, key, period_id, amount)
