-- One row is a headline index beside the two things it is compared with: the same days a year
-- earlier, and the other fields with the same `data_basis` in the same period.
with published as (
    select *, period_end > as_of as is_cut
    from work.headline_rates, meta.build
    where not is_prior_ytd
),

all_fields as (
    select
        period_id, level, index_name, data_basis,
        count(*)::double as fields_compared,
        sum(quantity order by key) as quantity,
        sum(exposure order by key) as exposure,
        sum(shock_total order by key) as shock_total,
        sum(shock_squares order by key) as shock_squares
    from published
    where level = 'field' and quantity is not null and exposure is not null
    group by all
    having fields_compared > 1
)

select
    own.*,
    earlier.value as previous_value,
    coalesce(earlier.data_basis = own.data_basis, false) as is_comparable,
    earlier.quantity as previous_quantity,
    earlier.exposure as previous_exposure,
    earlier.shock_total as previous_shock_total,
    earlier.shock_squares as previous_shock_squares,
    fields_compared,
    all_fields.quantity - own.quantity as others_quantity,
    all_fields.exposure - own.exposure as others_exposure,
    all_fields.shock_total - own.shock_total as others_shock_total,
    all_fields.shock_squares - own.shock_squares as others_shock_squares
from published as own
left join all_fields using (period_id, level, index_name, data_basis)
left join (select * from work.headline_rates where is_seen_from_start) as earlier
    on earlier.level = own.level
    and earlier.key = own.key
    and earlier.index_name = own.index_name
    and earlier.period_kind = own.period_kind
    and earlier.period_start = (own.period_start - interval 1 year)::date
    and earlier.is_prior_ytd = own.is_cut
