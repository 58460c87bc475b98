-- One row is an action for the company or a field after a year, with what it is worth.
with addressed as (
    -- Each event goes to one action, so that their worth adds up: its cause's, else its mode's.
    select
        impacts.* exclude (mode, cause),
        for_cause.code as cause,
        if(for_cause.code is null, for_mode.code, null) as mode,
        coalesce(for_cause.action_en, for_mode.action_en) as action_en,
        coalesce(for_cause.action_ru, for_mode.action_ru) as action_ru
    from work.impact_totals as impacts
    left join work.actions as for_cause on for_cause.axis = 'cause' and for_cause.code = impacts.cause
    left join work.actions as for_mode on for_mode.axis = 'mode' and for_mode.code = impacts.mode
    where coalesce(for_cause.code, for_mode.code) is not null
),

measures as (
    select
        year, level, key, 'measure' as source, mode, cause,
        measure as action_en, measure as action_ru,
        cut_events_pct, baseline_events, events_saved, hours_saved, oil_saved_t,
        net_profit_gain as yearly_worth, payback_years
    from marts.measure_effects
    where status <> 'no_events' and pays_back is not false
),

recommended as (
    select
        year, level, key, 'recommended' as source, mode, cause, action_en, action_ru,
        setting('risk.assumed_cut_pct') as cut_events_pct,
        sum(events order by position) as baseline_events,
        baseline_events * cut_events_pct / 100 as events_saved,
        sum(hours order by position) * cut_events_pct / 100 as hours_saved,
        sum(tonnes order by position) * cut_events_pct / 100 as oil_saved_t,
        sum(repairs order by position) * cut_events_pct / 100
            + oil_saved_t * setting('oil_margin_per_tonne') as yearly_worth
    from addressed
    -- A measure aimed at the same cause or mode takes the recommendation's place.
    where not exists (
        from measures
        where (measures.year, measures.level, measures.key)
                = (addressed.year, addressed.level, addressed.key)
            and (measures.cause = addressed.cause or measures.mode = addressed.mode)
    )
    group by year, level, key, mode, cause, action_en, action_ru
)

select
    *,
    row_number() over (
        partition by year, level, key
        order by
            yearly_worth desc nulls last, oil_saved_t desc nulls last, hours_saved desc nulls last,
            events_saved desc, action_en, cause, mode
    ) as action_rank
from (from measures union all by name from recommended)
