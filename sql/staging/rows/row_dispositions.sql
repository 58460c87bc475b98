-- One row is a row of data in a file, and what became of it: kept, rejected or duplicate.
with faulty as (
    select row_id, issue, column_name, value, source_cell
    from raw.faults
    where rejects
    qualify row_number() over (partition by row_id order by precedence) = 1
    union all by name
    select row_id, issue, 'well' as column_name, well as value
    from raw.located_rows
    where issue is not null
    union all by name
    select run_row as row_id, issue, 'stopped_at' as column_name, stated_stop::text as value
    from raw.merged_runs
    where issue is not null
    union all by name
    -- Every run of the well was set aside.
    select row_id, 'unknown_well' as issue, 'well' as column_name, well as value
    from raw.located_rows
    anti join raw.run_rows using (row_id)
    anti join (select field, well from raw.merged_runs where issue is null) using (field, well)
    where issue is null
),

described as (
    select
        rows.*, faulty.* exclude (row_id),
        concat_ws(':', content_hash[:12], sheet_number, source_row) as reference,
        if(kind = 'combined', 'register', kind) as family,
        coalesce(started_at, installed_at) as start,
        coalesce(stopped_at, occurred_at, pulled_at, measured_at, job_started_at,
            if(start is null, listed_at, null)) as moment
    from raw.rows as rows
    join raw.files using (arrival)
    left join faulty using (row_id)
),

-- A usable row of a later file that agrees with a rejected one on any of these has corrected it.
match_keys as (
    select
        row_id, arrival, issue, family,
        unnest([
            'from ' || well || '/' || start || coalesce(field, ''),
            'to ' || well || '/' || moment || coalesce(field, ''),
            'motor ' || well || '/' || motor_serial,
            'text ' || well || '/' || moment || description,
            'act ' || well || '/' || act_number || '/' || coalesce(description, ''),
            -- The same place in a file that was overwritten.
            source_file || source_sheet || source_row || ' well ' || well,
            source_file || source_sheet || source_row || ' on ' || coalesce(start, moment)
        ]) as match_key
    from described
    where
        well in (select well from described where issue is not null)
        or (source_file, source_row) in (
            select (source_file, source_row) from described where issue is not null
        )
),

corrected as (
    select old.row_id
    from match_keys as old
    join match_keys as new using (family, match_key)
    where old.issue is not null and new.issue is null and new.arrival > old.arrival
    union
    select row_id from described where reference in (select rejected_row from described)
),

-- The same faulty row in each month's export is rejected once.
repeated as (
    select row_id
    from described
    where issue is not null
    qualify arrival < max(arrival) over (
        partition by family, issue, value, field, well, start, moment, act_number, description,
            motor_serial, run_days
    )
),

final_rows as (
    select run_row as row_id from raw.merged_runs
    union select act_row from raw.act_rows
    union select row_id from raw.measured_values
    union select row_id from raw.decisions
    union select row_id from raw.job_rows
    union select row_id from raw.stated_time
    union select row_id from raw.context_rows
)

select
    row_id, arrival, source_file, source_sheet, source_row, reference,
    issue, column_name, value, source_cell, rule as reason,
    case
        when issue is null then if(row_id in (from final_rows), 'kept', 'duplicate')
        when row_id in (from corrected) or row_id in (from repeated) then 'duplicate'
        else 'rejected'
    end as disposition
from described
left join raw.issues using (issue)
