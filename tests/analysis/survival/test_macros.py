import pytest
from scipy import stats

from pipeline.analysis.survival.curve_rows import law_grid_rows
from pipeline.analysis.survival.models import stored_law
from pipeline.warehouse.database import create_macros
from tests.support import staged

LAWS = {
    "exponential": ({"scale": 400}, stats.expon(scale=400)),
    "rayleigh": ({"sigma": 300}, stats.rayleigh(scale=300)),
    "weibull": ({"shape": 0.6, "scale": 249}, stats.weibull_min(0.6, scale=249)),
    "gamma": ({"shape": 3, "scale": 150}, stats.gamma(3, scale=150)),
    "loglogistic": ({"shape": 1.8, "scale": 300}, stats.fisk(1.8, scale=300)),
    "lognormal": ({"mu": 5, "sigma": 0.85}, stats.lognorm(0.85, scale=148.4131591)),
    "truncated_normal": ({"mu": 500, "sigma": 250}, stats.truncnorm(-2, 99, 500, 250)),
}


@pytest.fixture(scope="module")
def db():
    build = staged([{"started_at": "2020-01-01"}])
    grid = [
        row
        for law, (params, _) in LAWS.items()
        for row in law_grid_rows({"level": "field", "key": law}, stored_law({"law": law, **params}))
    ]
    build.store("core.law_grid", grid)
    create_macros(build.db)
    return build.db


@pytest.mark.parametrize("age", [0, 1, 180, 1000])
def test_the_macros_match_scipys_distributions(db, age):
    # The columns are named like those inside the macros' table, to catch a capture of names.
    found = db.execute(
        """select key, survival(level, key, age_days), remaining_life(level, key, age_days)
           from (select distinct level, key, ?::double as age_days from core.law_grid)""",
        [age],
    ).fetchall()
    assert len(found) == len(LAWS)
    for law, survival, remaining in found:
        truth = LAWS[law][1]
        assert survival == pytest.approx(truth.sf(age), abs=2e-4)
        assert age + remaining == pytest.approx(truth.isf(truth.sf(age) / 2), rel=1e-3)


def test_a_member_without_a_law_or_an_age_gives_null(db):
    query = """select survival('field', 'x', 9), remaining_life('field', 'x', 9),
                   survival('field', 'gamma', null)"""
    assert db.execute(query).fetchall() == [(None, None, None)]
