-- One row is a headline figure of the company or a field, as a snapshot keeps it.
with headlines as (
    select
        period_kind, period_start, period_end, level, key,
        columns([
            'failures', 'interruptions', 'downtime_hours', 'mtbf_days', 'saifi', 'saidi_hours',
            'asai', 'lost_oil_t', 'loss'
        ])::double
    from marts.reliability_indices
    where period_kind in ('month', 'year') and level in ('company', 'field')
)

unpivot headlines
on columns(* exclude (period_kind, period_start, period_end, level, key))
into name index_name value value
