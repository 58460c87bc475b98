-- One row is a well or named pad in a year, ranked by what its interruptions cost.
with basis as (
    select year, loss_basis from work.member_years where level = 'company'
),

members as (
    select
        year, level, key, field, loss_basis,
        interruptions, all_failures, downtime_hours, lost_oil_t, loss,
        key[length(field) + 2:] as name,
        -- A decimal sum is the same in any order.
        try_cast(case loss_basis
            when 'money' then loss
            when 'tonnes' then lost_oil_t
            when 'hours' then downtime_hours
            else interruptions
        end as decimal(38, 6)) as impact
    from marts.reliability_indices
    join basis on year = year(period_start)
    where period_kind = 'year'
        and (level = 'well' or level = 'pad' and key <> field || '/unknown')
        and (interruptions > 0 or downtime_hours > 0)
)

select
    members.*,
    row_number() over (company order by impact desc nulls last, interruptions desc, key)
        as company_rank,
    row_number() over (own_field order by impact desc nulls last, interruptions desc, key)
        as field_rank,
    impact / sum(impact) over company as company_share,
    impact / sum(impact) over own_field as field_share,
    coalesce(leading_cause, 'unknown') as leading_cause
from members
left join work.well_year_failures using (year, level, key)
window
    company as (partition by year, level),
    own_field as (partition by year, level, field)
