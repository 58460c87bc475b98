-- One row is a headline index beside the two things it is compared with: the like records of a
-- year earlier, and the other fields that have like records in the same period.
with published as (
    select
        *,
        -- A field that covers less of the period saw other seasons.
        if(
            observed_hours >= 0.75 * max(observed_hours) over (partition by period_id), 0, observed_hours
        ) as days_seen,
        case basis_needed when 'acts' then counting_rule when 'stops' then round(stops_share * 5) else 0 end
            as stream_seen
    from work.headline_rates
    where basis = 'whole'
),

all_fields as (
    select
        period_id, level, index_name, data_basis, days_seen, stream_seen,
        count(*)::double as fields_compared,
        sum(quantity order by key) as quantity,
        sum(exposure order by key) as exposure,
        sum(expected_by_age order by key) as expected_by_age,
        sum(all_failures) as all_failures,
        sum(pulls) as pulls,
        sum(operating_hours order by key) as operating_hours,
        sum(shock_total order by key) as shock_total,
        sum(shock_squares order by key) as shock_squares
    from published
    where level = 'field' and quantity is not null and exposure is not null and lists_running_units
    group by all
    having fields_compared > 1
)

select
    own.*,
    pairs.* exclude (level, key, period_id, index_name, is_comparable),
    coalesce(is_comparable, false) as is_comparable,
    fields_compared,
    all_fields.quantity - own.quantity as others_quantity,
    all_fields.exposure - own.exposure as others_exposure,
    all_fields.expected_by_age - own.expected_by_age as others_expected_by_age,
    all_fields.all_failures - own.all_failures as others_all_failures,
    all_fields.pulls - own.pulls as others_pulls,
    all_fields.operating_hours - own.operating_hours as others_operating_hours,
    all_fields.shock_total - own.shock_total as others_shock_total,
    all_fields.shock_squares - own.shock_squares as others_shock_squares
from published as own
left join all_fields using (period_id, level, index_name, data_basis, days_seen, stream_seen)
left join work.year_pairs as pairs using (level, key, period_id, index_name)
