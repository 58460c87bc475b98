-- warning: Every unplanned act describes a failure, or a stop of a unit that the register shows running.
select
    acts.field, acts.well, occurred_at, acts.source_file, acts.source_sheet, acts.source_row,
    format(
        '{}, row {}: well {} stopped on {}, when the register shows no unit running in it. {}',
        concat_ws(', sheet ', acts.source_file, nullif(acts.source_sheet, '')), acts.source_row,
        acts.well, occurred_at::date,
        if(
            role = 'before_service',
            'That is before its first start, so the act counts nowhere: a run may be missing.',
            format(
                'A run may be missing; or, if the act describes the stop of {}, raise '
                || '`rules.act_match_days`.', stopped_at::date
            )
        )
    ) as problem
from core.incidents as acts
join core.observation using (field)
left join core.runs using (run_id)
where occurred_at >= observed_from
    and (role = 'before_service' or role = 'restart' and occurred_at >= stopped_at)
