-- One row is a member in a period: IEEE 1366 with a well as the customer, and the MTBF family.
-- A division by zero becomes null when the table is stored.
with totals as (
    select
        -- Where no day is covered, a count is unknown and not zero.
        totals.* exclude (
            failures, all_failures, pulls, interruptions, downtime_hours, lost_oil_t, repair_cost, loss
        ),
        if(observed_days = 0, null, columns(
            '^(failures|all_failures|pulls|interruptions|downtime_hours|lost_oil_t|repair_cost|loss)$'
        )) as '\0',
        if(level = 'well', least(interruptions, 1), coalesce(wells_interrupted, 0))
            as wells_interrupted,
        -- The Poisson means that the count of failures is consistent with.
        low_mean as fewest_failures,
        high_mean as most_failures
    from work.period_totals as totals
    left join work.wells_interrupted using (member_id, period_id)
    join marts.poisson_bounds on observed = failures
    where basis = 'whole'
)

select
    *,
    interruptions / customers as saifi,
    momentary_interruptions / customers as maifi,
    downtime_hours / customers as saidi_hours,
    downtime_hours / interruptions as caidi_hours,
    interruptions / wells_interrupted as caifi,
    downtime_hours / wells_interrupted as ctaidi_hours,
    if(lists_running_units, 1 - downtime_hours / service_hours, null) as asai,
    assumed_downtime_hours / downtime_hours as assumed_downtime_share,

    exposure_days / nullif(failures, 0) as mtbf_days,
    exposure_days / most_failures as mtbf_low_days,
    exposure_days / fewest_failures as mtbf_high_days,
    exposure_days / nullif(pulls, 0) as mtbp_days,
    failures / exposure_days * 365.25 as failure_flow_per_year,
    fewest_failures / exposure_days * 365.25 as failure_flow_low_per_year,
    most_failures / exposure_days * 365.25 as failure_flow_high_per_year,
    failed_run_days / failures as mean_failed_run_days,
    premature_failures / all_failures as premature_share,

    mtbf_days / (mtbf_days + mttr_hours / 24) as availability,
    1 - availability as forced_downtime_ratio,
    availability * exp(-setting('risk.readiness_days') / mtbf_days) as operational_readiness,

    planned_downtime_hours / service_hours as planned_downtime_ratio,
    useful_hours / service_hours as useful_over_calendar,
    useful_hours / effective_hours as useful_over_effective
from totals
