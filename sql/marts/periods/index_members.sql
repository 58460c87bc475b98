-- One row is a member that has indices, with the time that its records cover and what they can show.
with members as (
    select distinct
        member_id, level, key, field,
        if(level = 'shop', 'shop:' || key, coalesce('field:' || field, 'company:all')) as scope
    from work.run_members
),

fields as (
    select observation.*, first_act_at, has_clock_times, has_oil_rates
    from core.observation as observation
    left join (
        -- An act that stands in a register row can only describe a pull, never a restart.
        select field, min(occurred_at) as first_act_at
        from staging.acts where own_run_id is null group by field
    ) using (field)
    left join (
        select field, bool_or(is_timed) as has_clock_times from core.events group by field
    ) using (field)
    left join (
        select field, count(oil_rate_tpd) > 0 as has_oil_rates from core.runs group by field
    ) using (field)
),

records as (
    select
        scope,
        arg_min(observed_from, (observed_until = observed_from, observed_from)) as observed_from,
        max(observed_until) as observed_until,
        bool_or(lists_running_units) as lists_running_units,
        min(first_act_at) as first_act_at,
        coalesce(bool_or(has_clock_times), false) as has_clock_times,
        bool_or(has_oil_rates) as has_oil_rates
    from fields
    join work.coverage_scopes using (field)
    group by scope
)

from members
join records using (scope)
