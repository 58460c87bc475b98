-- One row is a field in a period, with how much of it the streams cover. The row without a field
-- stands for the members that span all fields.
with service as (
    select field, slice_start, service_s
    from work.slice_time
    join work.index_members using (member_id)
    where level = 'field'
),

shares as (
    select
        field, period_id,
        sum(service_s * has_acts::integer) / sum(service_s) as acts_share,
        sum(service_s * has_stops::integer) / sum(service_s) as stops_share
    from work.slice_coverage
    join service using (field, slice_start)
    join work.period_slices using (slice_start)
    where years = 0
    group by period_id, rollup (field)
    having sum(service_s) > 0
),

edges as (
    select
        field, period_id,
        bool_or(is_covered and (
            observed_from > period_start and observed_from < counted_until
            or observed_until > period_start and observed_until < counted_until
        )) as has_edge,
        bool_or(is_covered and observed_until < counted_until) as is_provisional,
        md5(string_agg(field, '|' order by field) filter (
            observed_from < counted_until and observed_until > period_start
        )) as fields_seen
    from (select *, observed_until > observed_from as is_covered from core.observation), work.index_periods
    group by period_id, rollup (field)
)

select
    edges.*,
    coalesce(acts_share, 0) as acts_share,
    coalesce(stops_share, 0) as stops_share,
    -- Periods or fields count failures alike where they agree in this.
    if(changes_the_count, round(coalesce(acts_share, 0) * 5) / 5, 1) as counting_rule
from edges
left join shares on shares.period_id = edges.period_id and shares.field is not distinct from edges.field
cross join work.act_effect
