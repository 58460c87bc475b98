-- One row is an unplanned event as one member sees it: once for the company, once for its field.
select events.*, year(occurred_at) as year, member.level, member.key
from core.events as events,
    lateral (values ('company', 'all'), ('field', events.field)) as member(level, key)
