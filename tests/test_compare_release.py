import duckdb
import pytest

from tests.compare_release import differences

SHARES = "create table marts.shares as from (values ('a', {}::double), ('b', 0.5)) t(key, share)"


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        (SHARES.format("0.25 + 1e-13"), []),
        (SHARES.format(0.26), ["marts.shares.share: 1 of 2 rows differ, as 0.25 → 0.26"]),
        (SHARES.format("null"), ["marts.shares.share: 1 of 2 rows differ, as 0.25 → None"]),
        (SHARES.format(0.25) + " limit 1", ["marts.shares: 2 rows became 1"]),
        (
            SHARES.format(0.25) + "; alter table marts.shares rename key to name",
            ["marts.shares.key: VARCHAR became absent", "marts.shares.name: absent became VARCHAR"],
        ),
        ("create table marts.more as select 1", ["marts.more: added", "marts.shares: removed"]),
    ],
)
def test_every_change_but_rounding_is_listed(tmp_path, statements, expected):
    for name, script in (("a", SHARES.format(0.25)), ("b", statements)):
        with duckdb.connect(tmp_path / f"{name}.duckdb") as db:
            db.execute(f"create schema marts; {script}")
    assert list(differences(tmp_path / "a.duckdb", tmp_path / "b.duckdb")) == expected
