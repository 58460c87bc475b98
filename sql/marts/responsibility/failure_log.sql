-- One row is a failure on record, with its party, its warranty and its loss.
with verdicts as (
    -- A teardown or a second commission overrules what was written at the well.
    -- Of two acts of one day, the one with the higher number is the later.
    select
        ended_run_id as run_id,
        arg_max(
            responsible, (not is_incidental, occurred_at, coalesce(length(act_no), 0), act_id)
        ) as written
    from work.known_acts
    join staging.acts using (act_id)
    where responsible is not null
    group by ended_run_id
),

assigned as (
    select
        runs.*,
        coalesce(party, 'unknown') as responsible,
        coalesce(party_kind, 'unknown') as party_kind,
        term_days as party_term_days,
        -- A verdict such as "the maker" means this run's maker.
        coalesce(supplier, case party_kind
            when 'maker' then manufacturer
            when 'service' then repair_shop
            when 'contractor' then contractor
        end) as guarantor
    from core.runs as runs
    left join verdicts using (run_id)
    left join work.parties using (written)
    where outcome = 'failed'
),

-- Where no supplier is at fault, the term is that of whoever supplied the unit.
with_terms as (
    select
        assigned.*,
        coalesce(
            party_term_days,
            if(
                assigned.party_kind in ('maker', 'service', 'contractor', 'supplier'),
                guarantors.term_days,
                coalesce(services.term_days, makers.term_days, contractors.term_days)
            ),
            setting('responsibility.warranty_days')
        ) as warranty_days
    from assigned
    left join work.parties as guarantors on guarantors.written = guarantor
    left join work.parties as services on services.written = repair_shop
    left join work.parties as makers on makers.written = manufacturer
    left join work.parties as contractors on contractors.written = contractor
)

select
    failures.*,
    year(stopped_at) as year,
    act_no,
    is_observed as is_covered,
    date_diff('day', started_at::date, stopped_at::date) <= warranty_days as is_warranty,
    case
        when not is_warranty then 'expired'
        when party_kind in ('shop', 'reservoir') then 'own'
        when party_kind = 'unknown' then 'no_party'
        when party_kind = 'other' then 'unsure'
        else 'claimable'
    end as claim,
    coalesce(events.repair_cost, setting('workover_cost')) as repair_cost,
    downtime_hours, lost_oil_t, loss
from with_terms as failures
join work.event_times as events on events.run_id = failures.run_id and kind = 'failure'
left join core.event_losses using (event_id)
left join (select act_id, act_no from staging.acts) as acts on acts.act_id = failures.act_id
