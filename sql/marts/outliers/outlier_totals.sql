-- One row is the company or a field in a period, under one way of leaving out exceptional events:
-- the interruptions that remain, and the downtime that goes.
with marks as (
    select *, date_trunc('month', began_at) as slice_start from work.outlier_marks
),

counts as (
    select
        left_out, member_id, slice_start,
        countif(not is_momentary) as interruptions,
        countif(is_momentary) as momentary_interruptions,
        countif(not is_momentary and not has_length) as interruptions_without_length
    from marks
    where not is_left_out
    group by all
),

-- As in work.wells_interrupted, a well is counted in the first of its months in a period.
wells as (
    select left_out, member_id, slice_start, previous_month, count(*) as wells
    from (
        select
            *,
            lag(slice_start) over (partition by left_out, member_id, well_id order by slice_start)
                as previous_month
        from (
            select distinct left_out, member_id, well_id, slice_start
            from marks where not is_left_out and not is_momentary
        )
    )
    group by all
),

downtime as (
    select
        left_out, member_id, slices.slice_start,
        sum(date_diff(
            'second', greatest(spans.began_at, slices.slice_start), least(ended_at, slice_end)
        )) as left_out_s
    from core.downtime_spans as spans
    join marks using (interruption_id)
    join work.time_slices as slices on spans.began_at < slice_end and ended_at > slices.slice_start
    where is_left_out
    group by all
)

select
    left_out, member_id, period_id,
    sum(interruptions) as interruptions,
    sum(momentary_interruptions) as momentary_interruptions,
    sum(interruptions_without_length) as interruptions_without_length,
    sum(wells) filter (coalesce(previous_month < period_start, true)) as wells_interrupted,
    sum(left_out_s) as left_out_s
from (from counts union all by name from wells union all by name from downtime)
join work.period_slices using (slice_start)
group by all
