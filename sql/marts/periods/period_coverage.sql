-- One row is a scope in a period, with how much of it the streams cover.
with service as (
    select field, slice_start, service_s
    from work.slice_time
    join work.index_members using (member_id)
    where level = 'field'
),

shares as (
    select
        scope, period_id,
        sum(service_s * has_acts::integer) / sum(service_s) as acts_share,
        sum(service_s * has_stops::integer) / sum(service_s) as stops_share
    from work.slice_coverage
    join service using (field, slice_start)
    join work.period_slices using (slice_start)
    join work.coverage_scopes using (field)
    where years = 0
    group by scope, period_id
    having sum(service_s) > 0
),

edges as (
    select
        scope, period_id,
        bool_or(is_covered and (
            observed_from > period_start and observed_from < counted_until
            or observed_until > period_start and observed_until < counted_until
        )) as has_edge,
        bool_or(is_covered and observed_until < counted_until) as is_provisional,
        md5(string_agg(field, '|' order by field) filter (
            observed_from < counted_until and observed_until > period_start
        )) as fields_seen
    from (select *, observed_until > observed_from as is_covered from core.observation)
    join work.coverage_scopes using (field)
    cross join work.index_periods
    group by scope, period_id
)

select
    edges.*,
    coalesce(acts_share, 0) as acts_share,
    coalesce(stops_share, 0) as stops_share,
    -- Periods or fields count failures alike where they agree in this.
    if(changes_the_count, round(coalesce(acts_share, 0) * 5) / 5, 1) as counting_rule
from edges
left join shares using (scope, period_id)
cross join work.act_effect
