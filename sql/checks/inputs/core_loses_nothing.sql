-- blocking: Every staged run and act up to the as-of date is in core, and every failure is an event.
with counts (what, found, expected) as (
    values
        ('runs', (select count(*) from core.runs),
            (select count(*) from staging.runs, meta.build where started_at < as_of_end)),
        ('acts', (select count(*) from core.incidents),
            (select count(*) from staging.acts, meta.build where occurred_at < as_of_end)),
        ('counted failures among the events', (select count(*) from core.events where is_counted),
            (select count(*) from core.runs where is_counted)),
        ('counted failures in the fits', (select count(*) from core.life_data where failed),
            (select count(*) from core.runs where is_counted))
)

select format('{} {}, and there should be {}', found, what, expected) as problem
from counts
where found <> expected
