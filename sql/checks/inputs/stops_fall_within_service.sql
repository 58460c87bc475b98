-- warning
select
    acts.field, acts.well, occurred_at, acts.source_file, acts.source_sheet, acts.source_row,
    format(
        message('check.stops_fall_within_service.problem'),
        concat_ws(message('check.before_sheet'), acts.source_file, nullif(acts.source_sheet, '')),
        acts.source_row, acts.well, occurred_at::date,
        if(
            role = 'before_service',
            message('check.stops_fall_within_service.before_service'),
            format(message('check.stops_fall_within_service.between_runs'), stopped_at::date)
        )
    ) as problem
from core.incidents as acts
join core.observation using (field)
left join core.runs using (run_id)
where occurred_at >= observed_from and occurred_at < observed_until
    and (role = 'before_service' or role = 'restart' and occurred_at >= stopped_at)
