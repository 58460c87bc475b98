-- One row is a motor group that has a law, its own or a borrowed one, with that law's parameters.
select
    models.key as motor_group,
    models.status,
    models.basis_failures,
    law,
    shape,
    if(models.status = 'plain_rate', mtbf_days, scale) as scale,
    mu,
    sigma,
    mean_days,
    mean_low_days,
    mean_high_days
from marts.life_models as models
join marts.lifetime_fits as fits using (law)
where models.level = 'motor_group' and fits.level = basis_level and fits.key = basis_key
