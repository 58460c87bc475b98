-- One row is a kind of fault or gap that the records have.
with cases as (
    select reason_code as issue, 'rows' as among, source_file, source_sheet, source_row
    from meta.rejected_rows
    union all
    select distinct issue, 'rows', source_file, source_sheet, source_row from meta.row_notes
    union all
    select 'refused_file', 'files', source_file, null, null
    from meta.source_files
    where status = 'refused'
    union all
    select 'open_question', 'questions', source_file, source_sheet, null
    from meta.questions
    where not keeps_file_out
    union all
    select 'unread_sheet', 'sheets', source_file, source_sheet, null
    from meta.source_sheets
    where kind is null
        -- The review workbook keeps its drop-down lists on a sheet of their own.
        and arrival not in (select arrival from meta.source_sheets where kind = 'review')
    union all
    select
        unnest([
            if(motor_type is null and motor_power_kw is null, 'no_motor_type', null),
            if(pump_type = 'unknown', 'no_pump_type', null),
            if(oil_rate_tpd is null, 'no_oil_rate', null)
        ]),
        'runs', source_file, source_sheet, source_row
    from staging.runs
    union all
    select 'no_stop_reason', 'stops', source_file, source_sheet, source_row
    from staging.runs
    where stopped_at is not null and stop_reason is null
    union all
    select
        unnest([
            if(description is null, 'no_description', null),
            if(restored_at is null, 'no_restoration_time', null)
        ]),
        'acts', source_file, source_sheet, source_row
    from staging.acts
),

totals (among, out_of) as (
    values
        ('rows', (select sum(rows_kept + rows_rejected) from meta.source_files)),
        ('files', (select count(*) from meta.source_files where status <> 'withdrawn')),
        ('questions', (select count(*) from meta.questions)),
        ('sheets', (select count(*) from meta.source_sheets)),
        ('runs', (select count(*) from staging.runs)),
        ('stops', (select count(stopped_at) from staging.runs)),
        ('acts', (select count(*) from staging.acts))
),

counted as (
    select
        issue, among,
        count(*) as cases,
        min({'file': source_file, 'sheet': source_sheet, 'row': source_row}) as first
    from cases
    where issue is not null
    group by issue, among
)

select
    issue, action, cases, out_of, cases / out_of as share, rule,
    concat_ws(', ', first.file, 'sheet ' || nullif(first.sheet, ''), 'row ' || first.row) as example
from counted
join totals using (among)
join raw.issues using (issue)
