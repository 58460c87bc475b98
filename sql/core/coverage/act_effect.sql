-- The only row: of the failures with an act, the share that the act alone takes out of MTBF by
-- naming the tubing or the surface. Where acts are missing, MTBF is too low by that share.
select
    coalesce(
        avg((exclusion is not distinct from 'not_esp'
            and coalesce(reason.component not in ('tubing', 'surface'), true))::integer),
        0
    ) as excluded_share,
    excluded_share >= 0.02 as changes_the_count
from core.runs
left join staging.stop_labels as reason using (stop_reason)
where act_id is not null and (is_counted or exclusion = 'not_esp')
