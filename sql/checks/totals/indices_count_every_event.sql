-- blocking
with years as (
    select * from marts.reliability_indices where level = 'company' and period_kind = 'year'
),

counts (what, in_core, in_marts) as (
    values
        (message('check.indices_count_every_event.failures'),
            (select count(*) from core.runs where is_counted),
            (select sum(failures) from years)),
        (message('check.indices_count_every_event.interruptions'),
            (select count(*) from core.interruptions where not is_momentary),
            (select sum(interruptions) from years))
)

select
    *,
    format(message('check.indices_count_every_event.problem'), in_core, what, in_marts) as problem
from counts
where in_core is distinct from in_marts
