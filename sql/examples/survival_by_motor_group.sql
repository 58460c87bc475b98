-- What share of units lasts a year, and how much longer does a year-old unit last?
select key as motor_group, law,
    round(survival(level, key, 365), 3) as lasts_a_year,
    round(remaining_life(level, key, 365)) as median_days_left_at_a_year
from marts.lifetime_fits
where level = 'motor_group' and is_best
order by motor_group
