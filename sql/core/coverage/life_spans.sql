-- One row is a run, as the fits, trends and forecasts see it.
select
    run_id, since, until, lists_running_units,
    coalesce(stopped_at, as_of_end) >= since and greatest(started_at, since) < until as is_seen,
    least(stopped_at, until) as seen_until,
    coalesce(stopped_at >= since and stopped_at < until, false) as has_stopped,
    has_stopped and is_esp_failure as failed,
    -- Where only some failures have acts, groups and years are compared on all failures.
    -- A list of stopped runs alone allows no comparison.
    lists_running_units and if(has_one_rule, failed, has_stopped and outcome = 'failed') as is_compared
from core.runs
join work.life_windows using (field)
cross join meta.build
