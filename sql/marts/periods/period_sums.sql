-- One row is a member in a period, with the sums of its slices.
with slices as (
    select *
    from work.slice_time
    full join work.slice_counts using (member_id, slice_start)
    -- The company, shops and fields have a row even for a period in which nothing ran.
    full join (
        select member_id, slice_start
        from work.index_members
        join work.time_slices on slice_end > observed_from
        where level in ('company', 'shop', 'field')
    ) using (member_id, slice_start)
)

select
    member_id,
    period_id,
    'whole' as basis,
    'now' as side,
    coalesce(sum(columns(slices.* exclude (member_id, slice_start))), 0)::bigint
from slices
join work.index_members using (member_id)
join work.period_slices using (slice_start)
where level <> 'well' or period_kind = 'year'
group by member_id, period_id
