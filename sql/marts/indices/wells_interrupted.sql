-- One row is a member of several wells in a period, with the distinct wells on which an interruption
-- began. Distinct counts do not add up, so a well is counted in the first of its months in the period.
with well_months as (
    select distinct member_id, well_id, date_trunc('month', began_at) as month
    from core.interruptions
    join work.run_facts using (run_id)
    join work.run_members using (run_id)
    where not is_momentary and level <> 'well'
),

with_previous as (
    select *, lag(month) over (partition by member_id, well_id order by month) as previous_month
    from well_months
),

counted as (
    select member_id, month, previous_month, count(*) as wells
    from with_previous
    group by all
)

select member_id, period_id, sum(wells)::bigint as wells_interrupted
from counted
join work.period_slices on slice_start = month
where coalesce(previous_month < period_start, true)
group by all
