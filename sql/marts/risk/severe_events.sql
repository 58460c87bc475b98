-- One row is an event of a mode that is severe and rare, which a ranking by RPN would bury.
select
    events.* exclude (repair_cost),
    year, risks.severity, rpn_rank, downtime_hours, lost_oil_t, loss
from core.events as events
join core.event_losses using (event_id)
join marts.risk_ranking as risks on risks.year = year(occurred_at) and risks.mode = events.mode
join work.fmea_scores as scores on scores.mode = events.mode
where level = 'company' and (always or is_severe and (occurrence <= 5 or failures <= 3))
