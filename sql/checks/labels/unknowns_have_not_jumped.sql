-- warning
with failures as (
    select
        occurred_at >= as_of_end - interval 90 days as is_recent,
        (component = 'unknown')::integer as is_unknown
    from core.events, meta.build
    where kind = 'failure' and occurred_at >= as_of_end - interval 455 days
),

shares as (
    select
        avg(is_unknown) filter (is_recent) as recent,
        avg(is_unknown) filter (not is_recent) as before,
        sqrt(
            var_pop(is_unknown)
            * (1 / count(*) filter (is_recent) + 1 / count(*) filter (not is_recent))
        ) as standard_error
    from failures
)

select
    format(message('check.unknowns_have_not_jumped.problem'), 100 * recent, 100 * before)
        as problem
from shares
where recent - before > greatest(0.1, 3 * standard_error)
