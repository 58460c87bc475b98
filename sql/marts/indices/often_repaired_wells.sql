-- One row is a well that failed too often within 12 months ending in this year.
with trailing_counts as (
    select
        field, well, pad, event_id, year(occurred_at) as year,
        -- Two failures exactly 12 months apart are not within 12 months.
        count(*) over (
            partition by field, well order by occurred_at
            range between interval '12 months -1 second' preceding and current row
        ) as failures
    from core.events
    where kind = 'failure'
),

often as (
    select
        year, field, well,
        arg_max(pad, event_id) as pad,
        max(failures) as failures_in_12_months
    from trailing_counts
    group by all
    having failures_in_12_months >= setting('rules.often_repaired_failures')
)

select often.*, failures as failures_in_year, last_failed_at, leading_cause
from often
join work.well_year_failures as yearly
    on yearly.year = often.year and level = 'well' and key = field || '/' || well
