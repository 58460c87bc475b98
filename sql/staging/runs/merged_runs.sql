-- One row is a run as its rows finally state it, fitted between its neighbours or set aside.
with stated as (
    select
        rows.* replace (run_rows.field as field),
        run_row,
        coalesce(stopped_at, occurred_at, pulled_at) as row_stop,
        min(delivery) over (partition by run_row, row_stop) as first_delivery
    from raw.run_rows as run_rows
    join raw.rows as rows using (row_id)
),

merged as (
    -- arg_max passes over nulls, so a blank never erases what an earlier row gave.
    select
        run_row, field, well,
        arg_max(columns([
            'pad', 'started_at', 'installed_at', 'pulled_at', 'stop_reason', 'status_kind', 'flag_kind',
            'blank_kind', 'run_days', 'delivery', 'source_file', 'source_sheet', 'source_row'
        ]), row_id),
        -- A failure date in any row stands: 'failure' sorts before 'planned'.
        min(if(states_a_plan and dates_kind is not null, 'planned', dates_kind)) as dates_kind,
        bool_or(has_reasons) as has_reasons,
        arg_max(columns(getvariable('register_columns')), row_id),
        -- Nor does a bare date erase the time that an earlier row gave for that day.
        if(
            arg_max(stopped_at, row_id) = max(stopped_at)::date,
            max(stopped_at),
            arg_max(stopped_at, row_id)
        ) as stopped_at,
        if(
            arg_max(occurred_at, row_id) = max(occurred_at)::date,
            max(occurred_at),
            arg_max(occurred_at, row_id)
        ) as occurred_at,
        arg_max_null(reason_kind, row_id) filter (stop_reason is not null) as reason_kind,
        -- The length that an earlier export gave a unit still running is not its life.
        arg_max(run_days, row_id) filter (row_stop is not null) as final_run_days,
        arg_max(first_delivery, row_id) filter (row_stop is not null) as stop_known_since
    from stated
    group by run_row, field, well
),

spans as (
    select
        *,
        coalesce(started_at, installed_at) as start,
        coalesce(stopped_at, occurred_at, pulled_at) as stated_stop,
        -- The setting for a blank reason comes last in a table that has no reasons at all.
        if(stop_reason is null and (has_reasons or dates_kind is null), blank_kind, null) as set_kind,
        coalesce(reason_kind, status_kind, flag_kind, set_kind, dates_kind) as stated_kind
    from merged
),

-- A run is superseded where a later delivery has another run covering its start.
superseded as (
    select earlier.run_row
    from spans as earlier
    join spans as later using (field, well)
    where
        later.stop_known_since > earlier.delivery
        and later.start < earlier.start
        and epoch(later.stated_stop - earlier.start) > setting('reading.max_overlap_days') * 86400
),

in_sequence as (
    select
        spans.*,
        superseded.run_row is not null as is_superseded,
        lead(start) over (
            partition by field, well, is_superseded order by start, stated_stop nulls last, run_row
        ) as next_start,
        start + to_seconds(if(run_days > 36500, 36500, run_days) * 86400) as stop_by_length,
        idle_at,
        idle_since,
        last_ran_at
    from spans
    left join raw.idle_wells using (field, well)
    left join (select distinct run_row from superseded) as superseded using (run_row)
),

decided as (
    select
        *,
        case
            when stated_stop > next_start then 'overlap_trimmed'
            when stated_stop is not null then null
            when stop_by_length <= next_start then 'stop_from_run_days'
            when next_start is not null then 'stop_from_next_start'
            when coalesce(reason_kind, status_kind) is not null and run_days is not null
                then 'stop_from_run_days'
            when idle_at >= start and coalesce(reason_kind, status_kind, '') <> 'failure'
                then 'stop_from_idle_well'
        end as adjustment,
        case
            when adjustment = 'stop_from_run_days' then stop_by_length
            when adjustment = 'stop_from_idle_well' then greatest(start, last_ran_at, stop_by_length)
            else least(stated_stop, next_start)
        end as stop,
        if(adjustment = 'stop_from_idle_well', 'planned', stated_kind) as stop_kind
    from in_sequence
)

select
    *,
    case
        when is_superseded then 'overlapping_run'
        when epoch(stated_stop - next_start) > setting('reading.max_overlap_days') * 86400
            then 'overlapping_run'
        when stop < start then 'stop_before_start'
        when stop is null and coalesce(reason_kind, status_kind) = 'failure' then 'missing_date'
    end as issue,
    row_number() over (order by issue is not null, field, well, start, stop nulls last, run_row) as run_id
from decided
