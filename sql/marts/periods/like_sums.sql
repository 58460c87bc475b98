-- One row is the company or a field in a part of a period that is compared with another year.
with field_slices as (
    select field, sums.* exclude (member_id)
    from (from work.slice_time full join work.slice_counts using (member_id, slice_start)) as sums
    join work.index_members using (member_id)
    where level = 'field'
),

by_slice as (
    select
        period_id, basis, side, field, slice_start,
        sum(columns(field_slices.* exclude (field, slice_start)))
    from work.like_slices
    left join field_slices using (field, slice_start)
    where basis <> 'whole'
    group by period_id, basis, side, slice_start, rollup (field)
)

select
    member_id, period_id, basis, side,
    sum(date_diff('second', slice_start, slice_end))::bigint as like_s,
    coalesce(sum(columns(by_slice.* exclude (period_id, basis, side, field, slice_start))), 0)::bigint
from by_slice
join work.time_slices using (slice_start)
join work.index_members as members on members.field is not distinct from by_slice.field
where level in ('company', 'field')
group by member_id, period_id, basis, side
