-- blocking: The company's years hold every failure and interruption, and its risks every event.
with years as (
    select * from marts.reliability_indices where level = 'company' and period_kind = 'year'
),

counts (what, in_core, in_marts) as (
    values
        ('counted failures',
            (select count(*) from core.runs where is_counted),
            (select sum(failures) from years)),
        ('sustained interruptions',
            (select count(*) from core.interruptions where not is_momentary),
            (select sum(interruptions) from years)),
        ('events',
            (select count(*) from core.events),
            (select coalesce(sum(failures), 0) from marts.risk_ranking where level = 'company'))
)

select *, format('There are {} {}, but the marts hold {}.', in_core, what, in_marts) as problem
from counts
where in_core is distinct from in_marts
