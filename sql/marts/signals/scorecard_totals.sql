-- One row is a manufacturer, repair shop or repair state within the company or a field, over a span
-- of years, with its totals and those of the others in its dimension.
with run_years as (
    select
        run_id,
        year(period_start) as counted_year,
        sum(round(
            weight * date_diff('second', greatest(began_at, period_start), least(ended_at, next_start))
        )::bigint) as operating_s
    from core.operating_spans
    join work.index_periods on began_at < next_start and ended_at > period_start
    where period_kind = 'year'
    group by all
),

failed as (
    select run_id, year(occurred_at) as counted_year, is_counted, is_premature, is_repeat
    from core.events
    join work.run_facts using (run_id)
    where kind = 'failure'
),

named as (
    select
        run_id,
        unnest(['manufacturer', 'repair_shop', 'contractor', 'repair_state']) as dimension,
        unnest([
            manufacturer, repair_shop, contractor,
            case when repairs_before = 0 then 'new' when repairs_before > 0 then 'repaired' end
        ]) as name
    from core.runs
),

yearly as (
    select
        member_id, counted_year, dimension, name,
        count(*) as runs,
        countif(is_first_year) as first_seen_runs,
        coalesce(sum(operating_s), 0) as operating_s,
        count(*) filter (is_counted) as failures,
        count(is_counted) as all_failures,
        count(*) filter (is_premature) as premature_failures,
        count(*) filter (is_repeat) as repeat_failures
    from (
        select *, counted_year = min(counted_year) over (partition by run_id) as is_first_year
        from run_years
        full join failed using (run_id, counted_year)
    )
    join named using (run_id)
    join work.run_members using (run_id)
    where name is not null and level in ('company', 'field')
    group by all
),

totals as (
    select
        year, span, level, key, dimension, name,
        sum(if(span = 'year', runs, first_seen_runs)) as runs,
        sum(columns('^operating_s$|failures$'))
    from yearly
    join work.year_spans using (member_id, counted_year)
    group by year, span, level, key, dimension, name
)

select
    *,
    operating_s / 86400 as operating_days,
    count(*) over rivals as compared,
    sum(failures) over rivals - failures as others_failures,
    (select bool_or(lists_running_units) from core.observation) as lists_running_units,
    (sum(operating_s) over rivals - operating_s) / 86400 as others_operating_days
from totals
window rivals as (partition by year, span, level, key, dimension)
