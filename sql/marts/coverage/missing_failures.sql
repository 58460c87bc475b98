-- One row is a month of the company or a field that some register does not cover to its end, with
-- the failures on record and those still to come.
with rates as (
    select
        field,
        greatest(observed_from, observed_until - interval 365 day) as since,
        count(*) filter (is_counted and stopped_at >= since) as basis_failures,
        basis_failures / date_diff('day', since, observed_until) as daily_failures
    from core.observation
    join core.runs using (field)
    where observed_until > observed_from
    group by field, since, observed_until
),

missing as (
    select
        field, date_trunc('month', day) as month,
        sum(missing order by day) as missing_days,
        -- A share of one half is taken to be known within 0.15, and one of 0 or 1 exactly.
        sum(0.3 * sqrt(greatest(missing * (1 - missing), 0)) order by day) as missing_days_error
    from work.missing_days
    group by all
),

recorded as (
    select field, date_trunc('month', stopped_at) as month, count(*) as recorded_failures
    from core.runs
    where is_esp_failure and exclusion is distinct from 'before_observation'
    group by all
),

fields as (
    select
        field, month, basis_failures, missing_days,
        coalesce(recorded_failures, 0) as recorded_failures,
        daily_failures * coalesce(missing_days, 0) as missing_failures,
        daily_failures * coalesce(missing_days_error, 0) as missing_error,
        daily_failures * date_diff('day', month, least(month + interval 1 month, as_of_end))
            as usual_failures
    from rates
    cross join (select distinct month from missing)
    cross join meta.build
    left join missing using (field, month)
    left join recorded using (field, month)
)

select
    month,
    if(grouping(field) = 1, 'company', 'field') as level,
    coalesce(field, 'all') as key,
    sum(recorded_failures)::bigint as recorded_failures,
    sum(missing_failures order by field) as missing_failures,
    sum(missing_error order by field) as missing_error,
    (sum(basis_failures) filter (missing_days is not null))::bigint as basis_failures,
    1 - sum(missing_failures order by field) / sum(usual_failures order by field) as completeness
from fields
group by month, rollup (field)
having count(missing_days) > 0
