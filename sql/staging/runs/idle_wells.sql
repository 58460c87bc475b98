-- One row is a well that the latest word on it calls idle or leaves out, with when it last ran,
-- if that is known.
with listed as (
    select
        row_id, state,
        -- A register with no date of its own tells of the last day that it mentions.
        coalesce(
            greatest(listed_at, if(listed_at is null, null, started_at)),
            max(greatest(started_at, installed_at, stopped_at, occurred_at)) over (partition by table_id)
        ) as seen_at
    from raw.rows
    where kind in ('register', 'combined', 'wells') and is_usable
    qualify state is not null
    union all
    select row_id, 'running', if(is_monthly, date_trunc('month', measured_at), measured_at)
        + to_seconds(least(operating_time, 31) * 86400)
    from raw.rows
    where operating_time > 0
    union all
    select row_id, 'idle', missed_at from raw.vanished_wells
    union all
    -- Its last list showed it running, unless that says otherwise.
    select row_id, 'running', last_listed_at
    from raw.vanished_wells
    join raw.rows using (row_id)
    where state is null
),

seen as (
    select
        field, well, row_id, state, seen_at,
        max(seen_at) filter (state = 'running') over (partition by field, well) as last_ran_at
    from listed
    join raw.located_rows using (row_id)
    where issue is null
)

select
    field, well, last_ran_at,
    min(seen_at) filter (state = 'idle' and coalesce(seen_at >= last_ran_at, true)) as idle_since,
    max(seen_at) as idle_at
from seen
group by field, well, last_ran_at
having arg_max(state, (seen_at, row_id)) = 'idle'
