-- One row is a measure for the company or a field in a year, with what it saves.
with matched as (
    select
        impacts.*,
        name,
        cut_events_pct / 100 as prevented,
        -- Repairs are shortened only for the failures that still happen.
        prevented + if(kind = 'failure', (1 - prevented) * shorten_repairs_pct / 100, 0) as uptime
    from work.impact_totals as impacts
    join work.measures as measures
        on coalesce(measures.field = impacts.field, true)
        and coalesce(measures.component = impacts.component, true)
        and coalesce(measures.mode = impacts.mode, true)
        and coalesce(measures.cause = impacts.cause, true)
    where uptime > 0
),

savings as (
    select
        year, level, key, name,
        sum(events order by position) as baseline_events,
        sum(events * prevented order by position) as events_saved,
        sum(if(kind = 'failure', events * prevented, 0) order by position) as failures_saved,
        sum(hours * uptime order by position) as hours_saved,
        sum(tonnes * uptime order by position) as oil_saved_t,
        sum(repairs * prevented order by position) as repair_cost_saved
    from matched
    group by all
),

-- A field bears a company-wide measure's costs in proportion to its time in service.
applicable as (
    select
        years.year, years.level, years.key, name, years.has_hours, years.has_tonnes, years.has_money,
        if(measures.field is null, years.service_hours / nullif(company.service_hours, 0), 1)
            as cost_share
    from work.member_years as years
    join work.member_years as company on company.year = years.year and company.level = 'company'
    join work.measures as measures on coalesce(measures.field = years.field, true)
)

select
    year, level, key, name, cost_share,
    savings.name is null as has_no_events,
    coalesce(columns(['baseline_events', 'events_saved', 'failures_saved']), 0),
    if(has_no_events and has_hours, 0, hours_saved) as hours_saved,
    if(has_no_events and has_tonnes, 0, oil_saved_t) as oil_saved_t,
    if(has_no_events and has_money, 0, repair_cost_saved) as repair_cost_saved
from applicable
left join savings using (year, level, key, name)
