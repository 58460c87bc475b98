-- One row is the company or a field in a period, with one kind of exceptional event left out.
-- Service time stays whole, as IEEE 1366 keeps the customers served.
with remaining as (
    select
        left_out, period_kind, period_start, period_end, level, key, wells_served, service_hours,
        whole.interruptions as all_interruptions,
        whole.downtime_hours as all_hours,
        coalesce(kept.interruptions, 0) as kept_interruptions,
        if(whole.momentary_interruptions is null, null, coalesce(kept.momentary_interruptions, 0))
            as kept_momentary,
        coalesce(wells_interrupted, 0) as wells_interrupted,
        all_hours - coalesce(left_out_s, 0) / 3600 as kept_hours,
        if(kept_hours = 0 and kept.interruptions_without_length > 0, null, kept_hours)
            as known_hours
    from work.period_totals as whole
    cross join (values ('common_causes'), ('major_event_days')) as cuts (left_out)
    left join work.outlier_totals as kept using (left_out, member_id, period_id)
    where level in ('company', 'field') and basis = 'whole' and observed_days > 0
)

select
    *,
    kept_interruptions as interruptions,
    known_hours as downtime_hours,
    all_interruptions - kept_interruptions as interruptions_left_out,
    interruptions_left_out / all_interruptions as left_out_share,
    kept_interruptions / wells_served as saifi,
    kept_momentary / wells_served as maifi,
    known_hours / wells_served as saidi_hours,
    known_hours / kept_interruptions as caidi_hours,
    kept_interruptions / wells_interrupted as caifi,
    known_hours / wells_interrupted as ctaidi_hours,
    1 - known_hours / service_hours as asai,
    all_interruptions / wells_served as full_saifi,
    all_hours / wells_served as full_saidi_hours
from remaining
