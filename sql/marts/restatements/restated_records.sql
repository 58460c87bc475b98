-- One row is a run or act that differs from the last publication. Both sides are seen only up to the
-- earlier as-of date: what has simply happened since is no restatement.
with both_sides as not materialized (
    select
        *,
        hash(record_kind, field, well, identity, began_at, ended_at, describes_stop_at, facts, end_facts)
            as fingerprint
    from (
        select *, true as is_current from work.snapshot_records
        union all by name
        select *, false as is_current from work.previous_records
    )
),

-- Most records are the same on both sides, and are dropped here cheaply.
unpaired as (
    select fingerprint from both_sides group by fingerprint having count(*) = 1
),

seen as (
    select
        both_sides.* replace (
            if(ended_at < cutoff, ended_at, null) as ended_at,
            if(ended_at < cutoff, end_facts, null) as end_facts
        ),
        cutoff,
        density_ratio,
        try_cast(regexp_extract(facts, '^oil_rate_tpd=(.+)', 1) as double) as oil_rate_tpd,
        -- What came after the cutoff, and still changes how an earlier act is counted.
        case
            when describes_stop_at >= cutoff then 'stop'
            when record_kind = 'act' and describes_stop_at is null and ended_at >= cutoff
                then 'restoration'
        end as later_event
    from both_sides
    semi join unpaired using (fingerprint)
    cross join work.previous_publication
    where affects_from < cutoff
),

differing as (
    select
        record_kind, field, well, now, was,
        coalesce(now.cutoff, was.cutoff) as cutoff,
        -- A rate in barrels or cubic metres moves with the density in the settings.
        now.facts is not distinct from was.facts
            or (abs(now.oil_rate_tpd / was.oil_rate_tpd / now.density_ratio - 1) < 1e-9) is true
            as has_same_facts,
        case
            when record_kind = 'run' and was.began_at is null and now.began_at >= now.cutoff
                then 'resumed'
            when was.began_at is null then 'late'
            when now.began_at is null then 'withdrawn'
            when not has_same_facts or (now.began_at, now.ended_at, now.end_facts)
                is distinct from (was.began_at, was.ended_at, was.end_facts)
                then 'corrected'
            when now.later_event is distinct from was.later_event then 'completed'
        end as change
    from (from seen where is_current) as now
    full join (from seen where not is_current) as was using (record_kind, field, well, identity)
    -- A build as of an earlier date has not lost the records that it cannot see yet.
    where change is not null and not (change = 'withdrawn' and was.began_at >= was.cutoff)
)

select
    record_kind, field, well, change,
    coalesce(now.began_at, was.began_at) as began_at,
    case
        -- A run whose stop alone was corrected leaves the time before that stop as it was.
        when record_kind = 'run' and change = 'corrected' and has_same_facts
            then least(now.ended_at, was.ended_at)
        else least(now.affects_from, was.affects_from)
    end as affects_from,
    least(greatest(now.affects_until, was.affects_until), cutoff - interval 1 second)
        as affects_until,
    nullif(concat_ws(', ', was.began_at || ' – ' || coalesce(was.ended_at::text, '…'),
        was.end_facts, was.facts), '') as previous_facts,
    nullif(concat_ws(', ', now.began_at || ' – ' || coalesce(now.ended_at::text, '…'),
        now.end_facts, now.facts), '') as facts,
    coalesce(now.source_file, was.source_file) as source_file,
    coalesce(now.source_sheet, was.source_sheet) as source_sheet,
    coalesce(now.source_row, was.source_row) as source_row
from differing
