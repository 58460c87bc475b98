-- What is the MTBF by pump type since March? Any column of a run will do, or one of your own.
select value as pump_type, runs, failures, round(mtbf_days) as mtbf_days,
    round(mtbf_low_days) as low, round(mtbf_high_days) as high
from reliability_by('pump_type', '2025-03-01', current_date)
