-- One row is a field, with the time in which its runs enter the fits, trends and forecasts.
-- Where acts change the count much, that is the time that they cover, if it is a year or more.
with windows as (
    select
        field, lists_running_units, observed_from, excluded_share,
        acts.since as acts_from,
        acts.until as acts_until,
        excluded_share >= 0.05 and acts_until - acts_from >= interval 365 day as follows_acts,
        if(follows_acts and acts_from > observed_from, acts_from, lives_from) as lives_from,
        if(follows_acts, acts_until, observed_until) as lives_until
    from core.observation
    join (from work.stream_spans where stream = 'acts') as acts using (field)
    cross join work.act_effect
)

select
    field, lists_running_units, lives_from as since, lives_until as until,
    excluded_share = 0 or bool_and(
        lives_until = lives_from
        or acts_from <= greatest(lives_from, observed_from) and acts_until >= lives_until
    ) over () as has_one_rule
from windows
