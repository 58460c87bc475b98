-- One row is the company or a field in a calendar year, with its totals and what they can give.
select
    * exclude (basis, side),
    year(period_start) as year,
    -- What turns a count over the observed days into one for the whole year.
    dayofyear(period_end) / observed_days as to_whole_year,
    downtime_hours is not null as has_hours,
    lost_oil_t is not null as has_tonnes,
    loss is not null as has_money,
    case
        when has_money then 'money'
        when has_tonnes then 'tonnes'
        when has_hours then 'hours'
        else 'events'
    end as loss_basis
from work.period_totals
where period_kind = 'year' and level in ('company', 'field') and basis = 'whole'
    and observed_days > 0
