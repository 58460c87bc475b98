-- By how much does the mean life of failed units understate each motor group's life?
select key as motor_group, n_failures, best_law,
    round(failed_mean_days) as failed_units_days, round(mean_days) as fitted_mean_days
from marts.lifetime_summary
where level = 'motor_group'
order by motor_group
