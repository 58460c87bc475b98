"""The recipes of docs/architecture.md, followed on a copy of the code and a synthetic fleet."""

import shutil
import subprocess
import sys
from datetime import date, timedelta

import pytest
from scipy import stats

from pipeline.common.workspace import create_workspace
from tests.cli import ROOT, query
from tests.report.reading import Report

# None is so short as to fall under the 48-hour rule.
LIVES = [max(round(life), 3) for life in stats.gompertz(0.05, scale=80).rvs(300, random_state=1)]
START = date(2023, 1, 1)
GOMPERTZ = """
@dataclass(frozen=True)
class Gompertz(Law):
    shape: Number
    scale: Number
    name = "gompertz"

    def _cumulative_hazard(self, age):
        return self.shape * np.expm1(age / self.scale)

    def _log_hazard(self, age):
        return np.log(self.shape / self.scale) + age / self.scale

    def _age_at(self, cumulative_hazard):
        return self.scale * np.log1p(cumulative_hazard / self.shape)

    def _mean(self):
        return self.scale * np.exp(self.shape) * special.exp1(self.shape)

    def _spread(self):
        return np.nan, np.nan, np.nan

"""
INDICES, TERMS = "sql/marts/indices/reliability_indices", "report_templates/wording/en/terms.toml"
# A file, a line of it, and what is added below that line.
ADDITIONS = [
    ("sql/columns.toml", "[register]", 'crew = "text: Who installed the unit."'),
    ("data/headers.csv", "column,headers", "crew,Бригада|Crew"),
    (f"{INDICES}.sql", "    *,", "lost_oil_t / failures as oil_per_failure_t,"),
    (f"{INDICES}.toml", "[columns]", 'oil_per_failure_t = "amount: Lost oil ÷ failures."'),
    (
        f"{INDICES}.toml",
        "[explain]",
        'oil_per_failure = { column = "oil_per_failure_t", text = "{lost_oil_t} ÷ {failures}", '
        'listings = ["failures"] }',
    ),
    ("pipeline/lifetimes/laws.py", "_LARGEST_EXPONENT = 700", GOMPERTZ),
    (TERMS, "[law]", 'gompertz = "Gompertz"'),
    (TERMS, "[law_in_text]", 'gompertz = "Gompertz law"'),
    (TERMS, "[law_parameters]", 'gompertz = "c {shape:2}, η {scale:sig3}"'),
]


def runlife_of(code, *arguments):
    call = [sys.executable, "-m", "pipeline", *map(str, arguments)]
    done = subprocess.run(call, cwd=code, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def register():
    """Each well fails once, and stands for two days at 10 t a day before its next run."""
    yield "Месторождение,Скважина,Бригада,oil_rate_tpd,started_at,stopped_at,stop_reason"
    end = START + timedelta(max(LIVES) + 2)
    for well, life in enumerate(LIVES):
        stop = end - timedelta(2)
        yield f"North,{well},Crew {well % 2},10,{stop - timedelta(life)},{stop},failure"
        yield f"North,{well},Crew 2,10,{end},,"


@pytest.fixture(scope="module")
def code(tmp_path_factory):
    code = tmp_path_factory.mktemp("code")
    for folder in ("pipeline", "sql", "data", "report_templates"):
        shutil.copytree(ROOT / folder, code / folder)
    for name, line, addition in ADDITIONS:
        text = (code / name).read_text("utf-8")
        assert text.count(f"\n{line}\n") == 1, (name, line)
        (code / name).write_text(text.replace(f"\n{line}\n", f"\n{line}\n{addition}\n"), "utf-8")
    return code


@pytest.fixture(scope="module")
def root(code):
    workspace = create_workspace(code / "workspace")
    (workspace.inbox / "register.csv").write_text("\n".join(register()), "utf-8")
    workspace.settings_file.write_text(f"observation_start = {START}")
    runlife_of(code, "run", workspace.root, "--no-report")
    return workspace.root


def test_an_input_column_reaches_the_runs(root):
    crews = query(root, "select crew, count(*) from core.runs group by all order by all")
    assert crews == [("Crew 0", 150), ("Crew 1", 150), ("Crew 2", 300)]


def test_an_index_is_published_and_explained(code, root):
    published = """select oil_per_failure_t from marts.reliability_indices
                   where level = 'company' and period_kind = 'year' and failures > 0"""
    assert query(root, published) == [(pytest.approx(2 * 10),)]
    assert "÷ 300" in runlife_of(code, "explain", root, "oil_per_failure", "--year", 2024)


def test_a_law_is_fitted_as_scipy_does_and_reported(code, root):
    fitted = """select shape, scale from marts.lifetime_fits
                where level = 'company' and law = 'gompertz'"""
    shape, _, scale = stats.gompertz.fit(LIVES, 0.05, floc=0, scale=80)
    assert query(root, fitted) == [pytest.approx((shape, scale), rel=0.02)]
    files = runlife_of(code, "report", root, "--year", 2024).splitlines()
    assert Report(files).says("Gompertz")
