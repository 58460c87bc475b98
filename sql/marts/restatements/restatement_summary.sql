-- The only row: how this build compares with the last publication whose inputs differed.
with figures as (
    select count(*) as figures_moved from marts.restatements
),

records as (
    select
        count(*) filter (change = 'late') as late_records,
        count(*) filter (change = 'corrected') as corrected_records,
        count(*) filter (change = 'withdrawn') as withdrawn_records
    from marts.restated_records
)

select
    *,
    case
        when previous_as_of is null then 'first_publication'
        when figures_moved = 0 then 'unchanged'
        else 'restated'
    end as status
from figures
cross join records
left join work.previous_publication on true
