-- Macros that cut the fleet by any column, over any days. macros.sql gives the rules for names.
-- The two marks in braces stand for the columns of core.runs: their names, and a WHEN for each.

create macro run_attribute_names() as table
select unnest(['company', {names}]) as name
union select name from core.run_attributes
union select condition from staging.run_conditions semi join core.runs using (run_id);

-- No rows, or an error. It is joined by UNION ALL, so that it is raised even with nothing to count.
create macro check_attribute(_attribute) as table
select 1
from (select list(name order by name) as _names from run_attribute_names())
where case when list_contains(_names, _attribute) then false else error(
    'There is no attribute ' || coalesce('"' || _attribute || '"', 'NULL') || '. Choose from: '
    || array_to_string(_names, ', ')
) end;

-- Each run's value, as text. A column of core.runs comes before an own column of the same name.
create macro run_values(_attribute) as table
with _own as (
    select _a.run_id, _a.value from core.run_attributes as _a where _a.name = _attribute
    union all
    select _c.run_id, regexp_replace(_c.value::text, '\.0$', '')
    from staging.run_conditions as _c
    where _c.condition = _attribute
)
select
    _run.run_id,
    case _attribute when 'company' then 'all' {cases} else _own.value end as value
from core.runs as _run
left join (select run_id, min(value) as value from _own group by run_id) as _own using (run_id)
union all
select null, null from check_attribute(_attribute);

-- Each run that worked or failed from the first day to the last, both included.
create macro run_exposure(_first_day, _last_day) as table
with _days as (
    select _first_day::date::timestamp as _since, (_last_day::date + 1)::timestamp as _until
),
_amounts as (
    select
        run_id,
        round(weight * date_diff('second', greatest(began_at, _since), least(ended_at, _until)))::bigint
            as _seconds,
        0 as _counted,
        0 as _failed
    from core.operating_spans, _days
    where began_at < _until and ended_at > _since
    union all
    select run_id, 0, is_counted::integer, 1
    from core.events, _days
    where kind = 'failure' and occurred_at >= _since and occurred_at < _until
)
select
    run_id,
    sum(_seconds)::bigint as operating_seconds,
    sum(_counted)::bigint as failures,
    sum(_failed)::bigint as all_failures
from _amounts
group by run_id;

create macro reliability_by(attribute, first_day, last_day, run_ids := null) as table
with _totals as (
    select
        _cut.value,
        count(*) as runs,
        sum(operating_seconds) / 86400 as operating_days,
        sum(_exposure.failures)::bigint as failures,
        sum(_exposure.all_failures)::bigint as all_failures
    from run_exposure(first_day, last_day) as _exposure
    join run_values(attribute) as _cut using (run_id)
    -- A test of the list in each row would copy the list for each row.
    where _cut.run_id in (
        select _all.run_id from core.runs as _all, (select 1 where run_ids is null)
        union all select unnest(run_ids::bigint[])
    )
    group by _cut.value
),
-- Stopped runs alone give no rate of failures.
_rated as (
    select *, case when (
        select bool_or(lists_running_units) from core.observation
    ) then nullif(operating_days, 0) end as _days
    from _totals
)
select
    value, runs, operating_days, failures,
    _days / nullif(failures, 0) as mtbf_days,
    _days / high_mean as mtbf_low_days,
    _days / nullif(low_mean, 0) as mtbf_high_days,
    all_failures
from _rated
join marts.poisson_bounds on observed = failures
union all by name
select null::text as value from check_attribute(attribute)
union all by name
select null::text as value
where case when first_day::date <= last_day::date then false
    else error('The first day must be given, and must not be after the last.') end
order by value nulls last;
