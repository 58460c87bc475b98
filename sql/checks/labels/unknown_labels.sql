-- warning
select
    year,
    format(
        message('check.unknown_labels.problem'),
        events, year, 100 * unknown_component_share, 100 * unknown_mode_share,
        100 * unknown_cause_share, without_act
    ) as problem
from marts.label_coverage
where level = 'company' and kind = 'failure' and is_unknown_high
order by year desc
