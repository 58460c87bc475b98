-- One row is a failure mode of the company or a field in a year, with its S, O, D and RPN.
with chances as (
    select
        year, level, key, mode, events,
        operating_days / 365.25 as operating_years,
        1 - exp(-events / nullif(operating_years, 0)) as yearly_chance
    from work.mode_losses
    join work.member_years using (year, level, key)
),

scored as (
    select
        chances.*, severity, detection,
        case
            when mode = 'unknown' then 'unclassified'
            when severity is null then 'not_scored'
            when yearly_chance is null then 'no_operating_time'
            else 'ok'
        end as status,
        -- `unknown` is a mixture of modes, so its frequency is no mode's occurrence.
        case when mode <> 'unknown' and yearly_chance is not null then (
            select coalesce(max(occurrence), 1)
            from work.fmea_occurrence
            where yearly_chance >= 1 / one_in
        ) end as occurrence,
        coalesce(always or severity >= setting('risk.severe_score'), false) as is_severe
    from chances
    left join work.fmea_scores using (mode)
),

prioritised as (
    select *, severity * occurrence * detection as rpn from scored
)

select
    *,
    coalesce(rpn > setting('risk.critical_rpn'), false) as is_critical,
    if(rpn is null, null, row_number() over ranked) as rpn_rank,
    rpn / sum(rpn) over member as rpn_share,
    if(rpn is null, null, sum(rpn) over ranked / sum(rpn) over member) as cumulative_rpn_share,
    events / sum(events) over member as failure_share
from prioritised
window
    member as (partition by year, level, key),
    ranked as (member order by rpn desc nulls last, severity desc, events desc, mode)
