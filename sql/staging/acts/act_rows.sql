-- One row is a row that states an act, with the act that it tells of.
with stated as not materialized (
    from raw.stated_acts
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

-- Likewise a register's row and an act of the same time tell of one failure.
runs_given as (
    select field, well, moment, min(own_run_id) as given_run, list(description) as run_texts
    from stated
    where own_run_id is not null and act_number is null
    group by field, well, moment
    having count(distinct own_run_id) = 1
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
        case
            when own_run_id is not null then own_run_id
            when moment <> moment::date or description is null or list_count(run_texts) = 0
                or list_contains(run_texts, description) then given_run
        end as run,
        md5_number(concat_ws('/', field, well, coalesce(
            'number ' || number || '/' || year(moment), 'run ' || run, moment::text
        ))) as identity,
        case when number is not null then hash(moment) when own_run_id is null then content else 0 end
            as variant
    from stated
    left join numbers_given using (field, well, moment)
    left join runs_given using (field, well, moment)
),

-- One table may list several events under one identity, such as two trips on one day.
listed as (
    select
        identity, table_id, variant, min(description) as description,
        row_number() over (partition by identity, table_id order by min(row_id)) as position,
        count(*) over (partition by identity, table_id) as events,
        count(*) over (partition by identity, table_id, min(description)) = 1 as has_unique_text
    from identified
    where identity in (select identity from identified group by identity having count(*) > 1)
    group by identity, table_id, variant
),

-- The table that lists the most of them is the one that other tables are matched to.
fullest as (
    select identity, variant, position, events, description, has_unique_text
    from listed
    where events > 1
    qualify rank() over (partition by identity order by events desc, table_id desc) = 1
),

events as (
    select
        listed.identity, listed.table_id, listed.variant,
        case
            when most.events is null then 1
            when same.position is not null then same.position
            when alike.position is not null and listed.has_unique_text then alike.position
            when listed.events = most.events then listed.position
            else listed.variant
        end as event
    from listed
    left join fullest as same using (identity, variant)
    left join fullest as alike
        on alike.identity = listed.identity and alike.description = listed.description
        and alike.has_unique_text
    left join (select distinct identity, events from fullest) as most on most.identity = listed.identity
)

-- An act's id is that of its last row.
select
    row_id, field, well, own_run_id, moment,
    min(row_id) over (partition by identity, event) as first_row,
    max(row_id) over (partition by identity, event) as act_row
from identified
left join events using (identity, table_id, variant)
