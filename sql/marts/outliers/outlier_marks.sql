-- One row is an interruption as the company or its field sees it under one way of leaving out
-- exceptional events. A field has major event days of its own.
with by_member as (
    select
        member_id, interruption_id, well_id, began_at, is_momentary, has_length,
        common_cause_id is not null as has_common_cause,
        major.day is not null as is_on_major_day
    from core.interruptions
    join work.run_facts using (run_id)
    join work.run_members as members using (run_id)
    left join marts.major_event_days as major
        on major.level = members.level and major.key = members.key and major.day = began_at::date
    where members.level in ('company', 'field')
)

select
    * exclude (has_common_cause, is_on_major_day),
    unnest(['common_causes', 'major_event_days']) as left_out,
    unnest([has_common_cause, is_on_major_day]) as is_left_out
from by_member
