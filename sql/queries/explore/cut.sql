select value, runs, operating_days, failures, mtbf_days, mtbf_low_days, mtbf_high_days, all_failures
from reliability_by($by, $first_day, $last_day{only_chosen})
order by runs desc, value
