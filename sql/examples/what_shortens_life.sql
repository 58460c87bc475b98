-- Which conditions change life, other things being equal?
select factor, value, step, round(life_ratio, 2) as life_ratio,
    round(life_ratio_low, 2) as low, round(life_ratio_high, 2) as high, verdict
from marts.life_ratios
where life_ratio is not null
order by p_value
