-- blocking
with counts (what, found, expected) as (
    values
        (message('check.core_loses_nothing.runs'), (select count(*) from core.runs),
            (select count(*) from staging.runs, meta.build where started_at < as_of_end)),
        (message('check.core_loses_nothing.acts'), (select count(*) from core.incidents),
            (select count(*) from staging.acts, meta.build where occurred_at < as_of_end)),
        (message('check.core_loses_nothing.events'),
            (select count(*) from core.events where is_counted),
            (select count(*) from core.runs where is_counted)),
        (message('check.core_loses_nothing.fits'),
            (select count(*) from core.life_data where failed),
            (select count(*) from core.runs join work.life_windows using (field)
             where is_esp_failure and stopped_at >= since and stopped_at < until))
)

select format(message('check.core_loses_nothing.problem'), found, what, expected) as problem
from counts
where found <> expected
