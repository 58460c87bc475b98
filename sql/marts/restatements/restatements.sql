-- One row is a headline figure of a period that both publications cover to its end, and that moved.
with moved as (
    select
        period_kind, period_start, period_end, level, key, index_name,
        previous_as_of, changed_settings,
        was.value as previous_value,
        now.value
    from work.snapshot_figures as now
    full join work.previous_figures as was
        using (period_kind, period_start, period_end, level, key, index_name)
    cross join work.previous_publication
    where period_end < cutoff
        and coalesce(abs(now.value - was.value) > 1e-9 * abs(was.value), true)
),

affected_months as (
    select
        field,
        date_trunc('month', affects_from) as first_month,
        date_trunc('month', affects_until) as last_month,
        count(*) as records
    from marts.restated_records
    group by all
),

behind as (
    select period_start, period_end, level, key, sum(records) as records
    from (select distinct period_start, period_end, level, key from moved)
    join affected_months on first_month <= period_end and last_month >= period_start
    where level = 'company' or key = field
    group by all
)

select
    moved.*,
    value - previous_value as change,
    change / previous_value as relative_change,
    coalesce(behind.records, 0) as records,
    case
        when behind.records > 0 and changed_settings is not null then 'records_and_settings'
        when behind.records > 0 then 'records'
        when changed_settings is not null then 'settings'
        else 'other'
    end as reason
from moved
left join behind using (period_start, period_end, level, key)
