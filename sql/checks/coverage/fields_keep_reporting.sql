-- warning
with record_days as (
    select field, stopped_at::date as day from core.runs where stopped_at is not null
    union
    select field, occurred_at::date from core.incidents
),

usual_gaps as (
    select
        field,
        max(day) as last_day,
        (max(day) - min(day)) / (count(*) - 1) as usual_gap_days
    from record_days
    group by field
    having count(*) >= 10
)

select
    format(
        message('check.fields_keep_reporting.problem'), field, last_day, ceil(usual_gap_days)
    ) as problem
from usual_gaps
where
    field in (select field from core.runs where outcome = 'running')
    -- By chance, about one gap in a thousand is seven times the mean gap.
    and (select max(day) from record_days) - last_day > greatest(7 * usual_gap_days, 25)
