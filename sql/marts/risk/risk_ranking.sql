-- One row is a failure mode of the company or a field in a year, ranked in points and by loss.
with modes as (
    select
        scores.*,
        losses.* exclude (year, level, key, mode, events),
        is_partial,
        loss_basis,
        case loss_basis
            when 'money' then expected_loss
            when 'tonnes' then expected_lost_oil_t
            when 'hours' then expected_downtime_hours
            else yearly_frequency
        end as impact,
        case
            when expected_loss is not null then if(is_estimated, 'incomplete', 'ok')
            when expected_downtime_hours is null then 'no_durations'
            when expected_lost_oil_t is null then 'no_oil_rates'
            else 'no_prices'
        end as loss_status
    from work.mode_scores as scores
    join work.mode_losses as losses using (year, level, key, mode)
    join work.member_years using (year, level, key)
),

year_before as (
    select year + 1 as year, level, key, mode, events as previous_events, rpn as previous_rpn
    from work.mode_scores
),

observed_year_before as (
    select year + 1 as year, level, key, 0 as no_events from work.member_years
),

leading_causes as (
    select year, level, key, mode, cause as leading_cause from marts.risk_causes where cause_rank = 1
)

select
    *,
    events as failures,
    coalesce(previous_events, no_events) as previous_failures,
    rpn - previous_rpn as rpn_change,
    if(impact is null, null, row_number() over ranked) as loss_rank,
    impact / sum(impact order by mode) over member as loss_share,
    -- 1 minus the later modes' share, so that the last share is exactly 1 however the sums round.
    if(impact is null, null, 1 - coalesce(sum(impact) over later, 0) / sum(impact order by mode) over member)
        as cumulative_loss_share
from modes
join leading_causes using (year, level, key, mode)
left join year_before using (year, level, key, mode)
left join observed_year_before using (year, level, key)
left join work.actions on axis = 'mode' and code = mode
window
    member as (partition by year, level, key),
    ranked as (member order by impact desc nulls last, events desc, mode),
    later as (ranked rows between 1 following and unbounded following)
