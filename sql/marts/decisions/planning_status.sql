-- One row is a planning mart, and why it is empty if it is.
with fleet as (
    select
        not exists (from work.run_history where outcome = 'running') as has_no_running_units,
        not exists (from core.runs where is_counted) as has_no_failures
),

sizes(mart, n_rows, why_empty) as (
    select 'failure_forecast', count(*), 'no_failures' from marts.failure_forecast
    union all select 'monthly_forecast', count(*), 'no_failures' from marts.monthly_forecast
    union all select 'forecast_backtest', count(*), 'short_history' from marts.forecast_backtest
    union all select 'backtest_summary', count(*), 'short_history' from marts.backtest_summary
    union all select 'watch_list_backtest', count(*), 'short_history' from marts.watch_list_backtest
    union all select 'spares', count(*), 'no_failures' from marts.spares
    union all select 'watch_list', count(*), 'no_failures' from marts.watch_list
    union all select 'replacement_policy', count(*), 'no_running_units' from marts.replacement_policy
    union all select 'policy_curve', count(*), 'too_few_failures' from marts.policy_curve
    union all select 'well_policy', count(*), 'no_saving' from marts.well_policy
    union all select 'structure_summary', count(*), 'no_failures' from marts.structure_summary
    union all select 'structure_curve', count(*), 'no_failures' from marts.structure_curve
    union all select 'structure_elements', count(*), 'no_failures' from marts.structure_elements
    union all select 'structure_cut_sets', count(*), 'no_failures' from marts.structure_cut_sets
    union all select 'consumed_life', count(*), 'no_conditions' from marts.consumed_life
    union all select 'parameter_drift', count(*), 'no_readings' from marts.parameter_drift
    union all select 'field_trials', count(*), 'no_trials' from marts.field_trials
    union all select 'design_life', count(*), 'no_designs' from marts.design_life
    union all select 'measure_results', count(*), 'no_measures' from marts.measure_results
),

with_status as (
    select
        mart,
        n_rows,
        case
            when n_rows > 0 then 'ok'
            when mart like 'structure%' or why_empty in ('no_trials', 'no_designs', 'no_measures') then why_empty
            when has_no_running_units then 'no_running_units'
            when has_no_failures and why_empty = 'short_history' then 'no_failures'
            when mart = 'consumed_life' and exists (from work.duty_spans) then 'no_failures'
            else why_empty
        end as status
    from sizes, fleet
)

select
    *,
    case status
        when 'no_failures' then 'There is no counted failure to learn from.'
        when 'too_few_failures' then 'No motor group has failures enough for a law of its own.'
        when 'no_running_units' then 'No unit is running on the as-of date. The register must list running units as well as stopped ones.'
        when 'short_history' then 'A backtest needs two years of records, with failures before the last.'
        when 'no_saving' then 'Early replacement is not shown to pay: see marts.replacement_policy.'
        when 'no_conditions' then 'Put a table of well, date, temperature and load for running units into the inbox.'
        when 'no_readings' then 'Put a table of well, date and readings, such as insulation resistance, for running units into the inbox.'
        when 'no_trials' then 'Describe a trial under [[planning.trials]] in runlife.toml.'
        when 'no_measures' then 'Give a measure under [[risk.measures]] in runlife.toml the date `since` which it applies.'
        when 'no_designs' then 'Describe a design under [[planning.designs]] in runlife.toml.'
    end as explanation
from with_status
