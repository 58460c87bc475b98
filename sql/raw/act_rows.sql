-- One row is a row that states an act, with the act that it tells of.
with wells as (
    select distinct field, well from raw.runs where issue is null
),

stated as (
    select
        row_id, table_id, placed.field, placed.well, act_number, description,
        runs.run_id as own_run_id,
        coalesce(rows.occurred_at, rows.stopped_at, rows.pulled_at) as moment,
        hash(description, component, mode, cause, restored_at, rows.stop_reason) as content
    from raw.rows as rows
    join raw.placed_rows as placed using (row_id)
    left join raw.run_rows using (row_id)
    left join raw.runs as runs using (run_row)
    semi join wells on wells.field = placed.field and wells.well = placed.well
    where
        placed.issue is null
        and runs.issue is null
        and moment is not null
        and (kind = 'acts' or (
            kind = 'combined'
            and coalesce(act_no, description, component, mode, cause, onset, responsible,
                restored_at::text, repair_cost::text) is not null
        ))
),

-- An act that has no number in one table may have one in another; a bare date does not prove it.
numbers_given as (
    select
        field, well, moment,
        min(act_number) as given_number, list(table_id) as tables, list(description) as texts
    from stated
    semi join (from stated where act_number is null) using (field, well, moment)
    where act_number is not null
    group by field, well, moment
    having count(distinct act_number) = 1
),

-- What identifies an act: its number and year, else its run's row, else its time.
identified as (
    select
        stated.*,
        case
            when act_number is not null or list_contains(tables, table_id) then act_number
            when moment <> moment::date or description is null or list_contains(texts, description)
                then given_number
        end as number,
        md5_number(concat_ws('/', field, well, coalesce(
            'number ' || number || '/' || year(moment), 'run ' || own_run_id, moment::text
        ))) as slot,
        case when number is not null then hash(moment) when own_run_id is null then content else 0 end
            as distinction
    from stated
    left join numbers_given using (field, well, moment)
),

-- One table may list several events under one identity, such as two trips on one day.
listed as (
    select
        slot, table_id, distinction,
        row_number() over (partition by slot, table_id order by min(row_id)) as position,
        count(*) over (partition by slot, table_id) as events
    from identified
    where slot in (select slot from identified group by slot having count(*) > 1)
    group by slot, table_id, distinction
),

-- Those of the table that lists the most are the pattern that other tables are matched to.
pattern as (
    select slot, distinction, position, events
    from listed
    where events > 1
    qualify rank() over (partition by slot order by events desc, table_id desc) = 1
),

events as (
    select
        listed.slot, listed.table_id, listed.distinction,
        case
            when most.events is null then 1
            when same.position is not null then same.position
            when listed.events = most.events then listed.position
            else listed.distinction
        end as event
    from listed
    left join pattern as same using (slot, distinction)
    left join (select distinct slot, events from pattern) as most on most.slot = listed.slot
)

-- An act goes by the number of its last row.
select
    row_id, field, well, own_run_id, moment,
    min(row_id) over (partition by slot, event) as first_row,
    max(row_id) over (partition by slot, event) as act_row
from identified
left join events using (slot, table_id, distinction)
