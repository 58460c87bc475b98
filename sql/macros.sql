-- Macros on the chosen law of a member of marts.lifetime_fits; null where it has none.
-- A macro's arguments are pasted into its body, so the body's own names must be ones that no
-- caller would pass: hence the underscores. DuckDB 1.x cannot read a stored `if`.

create macro cumulative_hazard(member_level, member_key, days) as (
    select first(
        _hazard * pow(case when days < 0 then 0 else days end / _age, _shape)
        order by _age > days, abs(_age - days)
    )
    from core.law_grid as _grid (_level, _key, _age, _hazard, _shape)
    where _level = member_level and _key = member_key
);

-- The chance of reaching an age.
create macro survival(member_level, member_key, days) as
    exp(-cumulative_hazard(member_level, member_key, days));

-- The further days that half of the units of this age will last.
create macro remaining_life(member_level, member_key, days) as (
    select first(
        _age_2 * pow(_target / _hazard_2, 1 / _shape_2)
        order by _hazard_2 > _target, abs(_hazard_2 - _target)
    )
    from
        core.law_grid as _grid_2 (_level_2, _key_2, _age_2, _hazard_2, _shape_2),
        (select cumulative_hazard(member_level, member_key, days) + ln(2) as _target)
    where _level_2 = member_level and _key_2 = member_key
) - days;
