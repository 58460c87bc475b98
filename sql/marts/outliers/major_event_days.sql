-- One row is a day whose SAIDI is above its year's threshold.
select *
from work.daily_saidi
join marts.major_event_thresholds using (year, level, key)
-- Where all days are alike, rounding alone must not lift one over the threshold.
where saidi_hours > threshold_hours * (1 + 1e-9)
