-- warning: Most of each year's failures have a known component, mode and cause.
select
    year,
    format(
        'Of {} failures in {}, the component is unknown in {:.0f} %, the mode in {:.0f} % and '
        || 'the cause in {:.0f} %; {} have no act. `runlife review` lists the doubtful acts.',
        events, year, 100 * unknown_component_share, 100 * unknown_mode_share,
        100 * unknown_cause_share, without_act
    ) as problem
from marts.label_coverage
where level = 'company' and kind = 'failure' and is_unknown_high
order by year desc
