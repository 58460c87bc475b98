"""The structure model, from the data file to the marts. Hours in the examples are read as days."""

import itertools
import math
import re

import numpy as np
import pytest
from pytest import approx

from pipeline.analysis.decisions import structure
from pipeline.analysis.decisions.structure_file import read_structure
from pipeline.common.errors import RunlifeError
from pipeline.common.shipped import DATA_DIR
from pipeline.common.workspace import Workspace
from pipeline.engineering.block_diagrams import Block, minimal_sets, survival
from pipeline.settings import Settings
from pipeline.warehouse.database import create_database
from tests.analysis.forecast.support import mart, only_row, out_of_range
from tests.support import QueriedBuild, staged, worked_example

HEADER = "name,kind,parts,needed,mean_life_days,shape,rate_per_1e6h,count,stress,repair_hours"
CODES = {"component": ["motor", "cable"], "assembly": ["rotor"]}


@pytest.fixture
def model(tmp_path):
    """A build whose structure file has these lines, and whose fleet has no failures."""

    def build(*lines, **settings):
        (tmp_path / "data").mkdir(exist_ok=True)
        (tmp_path / "data" / "structure.csv").write_text("\n".join([HEADER, *lines]))
        settings = {"planning": {"structure": settings}}
        made = QueriedBuild(
            Workspace(tmp_path), Settings.model_validate(settings), create_database(None)
        )
        for table in ("core.taxonomy", "core.events", "core.event_losses", "marts.competing_risks"):
            made.store(table, [])
        return made

    return build


def with_reliability(name, chance):
    """An element that lasts the default mission of 365 days with this chance."""
    return f"{name},stated,,,{-365 / math.log(chance)}"


def test_parts_stress_example(model):
    given, expected = worked_example("parts_stress")
    columns = ("base_rate_per_1e6h", "counts", "stress_factor", "repair_h")
    parts = list(zip(*(given[column] for column in columns), strict=True))
    build = model(
        "unit,series," + " ".join(f"p{n}" for n in range(len(parts))),
        *(f"p{n},stated,,,,," + ",".join(map(str, part)) for n, part in enumerate(parts)),
        mission_days=given["mission_h"] / 24,
        repair_deadline_days=given["repair_deadline_h"] / 24,
    )
    summary = only_row(build, "structure_summary")
    assert summary["mean_life_days"] * 24 == approx(expected["mtbf_h"])
    assert summary["reliability"] == approx(expected["reliability"])
    assert summary["mttr_hours"] == approx(expected["mttr_h"])
    assert summary["p_repair_in_time"] == approx(expected["p_repair"])
    b10_hours = expected["t_gamma_h"] * math.log(0.9) / math.log(given["gamma_pct"] / 100)
    assert summary["b10_days"] * 24 == approx(b10_hours)


def test_repairable_series_example(model):
    given, expected = worked_example("repairable_series")
    rates = zip("abc", given["lambda_per_h"], given["mu_per_h"], strict=True)
    lines = (f"{name},stated,,,,,{rate * 1e6},,,{1 / repairs}" for name, rate, repairs in rates)
    build = model("line,series,a b c", *lines, mission_days=given["t_h"] / 24)
    summary = only_row(build, "structure_summary")
    summary |= {"mtbf_h": summary["mean_life_days"] * 24, "mttr_h": summary["mttr_hours"]}
    assert {name: summary[name] for name in expected} == approx(expected)


def test_block_diagram_example(model):
    given, expected = worked_example("block_diagram")
    build = model(
        "system,parallel,main_chain no_redundancy",
        "main_chain,series,first b last",
        "first,parallel,3*a",
        "last,parallel,2*c",
        "no_redundancy,series,a2 b2 c2",
        *map(with_reliability, ["a", "b", "c", "a2", "b2", "c2"], given["p"] * 2),
    )
    found = dict(1 - mart(build, "structure_elements").set_index("element")["p_fail"])
    found["system"] = only_row(build, "structure_summary")["reliability"]
    assert {name: found[name] for name in expected} == approx(expected)


@pytest.mark.parametrize("needed", [1, 2])
def test_k_of_n_example(model, needed):
    given, expected = worked_example("k_of_n")
    life = 365 / given["rate_per_year"]
    build = model(f"supply,k_of_n,{given['n']}*source,{needed}", f"source,stated,,,{life}")
    assert only_row(build, "structure_summary")["reliability"] == approx(expected[f"P_{needed}of3"])


def test_hot_and_cold_standby_example(model):
    given, expected = worked_example("standby")
    unit = f"unit,stated,,,{1 / given['lambda_per_h']}"
    hot, cold = (
        only_row(model(f"set,{kind},4*unit,3", unit, mission_days=500), "structure_summary")
        for kind in ("k_of_n", "standby")
    )
    assert hot["reliability"] == approx(expected["reliability"])
    assert hot["mean_life_days"] == approx(expected["mttf_h"], rel=1e-3)
    assert cold["reliability"] == approx(expected["cold_standby_reliability"], rel=1e-4)


def test_bridge_network_example_counts_each_shared_element_once(model):
    given, expected = worked_example("bridge_network")
    paths = [" ".join(map(str, path)) for path in given["min_paths"]]
    build = model(
        "bridge,parallel,p0 p1 p2 p3",
        *(f"p{number},series,{path}" for number, path in enumerate(paths)),
        *itertools.starmap(with_reliability, given["p"].items()),
    )
    summary = only_row(build, "structure_summary")
    assert summary["reliability"] == approx(expected["exact"], abs=1e-9)
    assert summary["reliability_lower_bound"] == approx(expected["lower"], abs=1e-9)
    assert summary["reliability_upper_bound"] == approx(expected["upper"], abs=1e-9)
    cuts = {" + ".join(map(str, sorted(cut))) for cut in given["min_cuts"]}
    assert set(mart(build, "structure_cut_sets")["elements"]) == cuts


def test_target_allocation_example(model):
    given, expected = worked_example("target_allocation")
    build = model(
        "system,series,a b c",
        *(f"{name},stated,,,1e5,,,{n}" for name, n in zip("abc", given["parts"], strict=True)),
        mission_days=given["mission_h"],
        target_life_days=-given["mission_h"] / math.log(given["system_reliability"]),
    )
    elements = mart(build, "structure_elements")
    assert list(1 / elements["target_mtbf_days"]) == approx(expected["block_rate_per_h"])
    assert list(elements["target_reliability"]) == approx(expected["block_reliability"])


def test_weakest_element_and_the_gain_from_halving_its_rate(model):
    build = model("line,series,good bad", "good,stated,,,1000", "bad,stated,,,250")
    bad = only_row(build, "structure_elements", "weakness_rank = 1")
    assert bad["element"] == "bad"
    assert bad["failure_share"] == approx(0.8)
    assert bad["birnbaum"] == approx(math.exp(-0.365))
    assert bad["life_gain_days"] == approx(1 / 0.003 - 1 / 0.005)
    assert bad["reliability_gain"] == approx(math.exp(-0.003 * 365) - math.exp(-0.005 * 365))


def test_failure_chance_given_age(model):
    build = model("line,series,part", f"part,stated,,,{400 * math.gamma(1.5)},2")
    row = only_row(build, "structure_curve", "age_days = 365 and days_ahead = 90")
    assert row["p_fail"] == approx(1 - math.exp((365 / 400) ** 2 - (455 / 400) ** 2))


def test_dual_esp_in_cold_standby_lasts_the_sum_of_both_lives(model):
    build = model("well,standby,upper lower", "upper,stated,,,300,2.5", "lower,stated,,,500,0.8")
    assert only_row(build, "structure_summary")["mean_life_days"] == approx(800, rel=2e-3)
    assert out_of_range(build, structure.TABLES) == []


@pytest.mark.parametrize("seed", range(20))
def test_random_diagrams_with_shared_parts_match_a_count_of_all_states(seed):
    rng = np.random.default_rng(seed)
    chances = dict(zip("abcdef", rng.uniform(0.3, 0.95, 6), strict=True))
    diagram = {}
    for name in "WXYZ":
        parts = rng.choice([*chances, *diagram], rng.integers(2, 5), replace=False).tolist()
        diagram[name] = Block(tuple(parts), int(rng.integers(1, len(parts) + 1)))

    def works(name, failed):
        if name not in diagram:
            return name not in failed
        return sum(works(part, failed) for part in diagram[name].parts) >= diagram[name].needed

    states = [frozenset(s) for n in range(7) for s in itertools.combinations(chances, n)]
    cuts = [failed for failed in states if not works("Z", failed)]
    unreliability = sum(
        math.prod(1 - p if name in cut else p for name, p in chances.items()) for cut in cuts
    )
    curves = {name: np.array([p]) for name, p in chances.items()}
    assert survival(diagram, curves, np.ones(1))[0] == approx(1 - unreliability)
    found, _ = minimal_sets(diagram, {name: 1 - p for name, p in chances.items()}, cuts=True)
    assert {cut for _, cut in found} == {c for c in cuts if not any(other < c for other in cuts)}


def failing_parts(parts, root=None):
    """Ten units: these parts fail at 100 days, and the rest are running at 101."""
    runs = [{"well": str(n), "started_at": "2024-01-01"} for n in range(10)]
    acts = []
    for run, (component, assembly) in zip(runs, parts, strict=False):
        run["stopped_at"] = "2024-04-10"
        labels = {"component": component, "assembly": assembly}
        acts.append({"well": run["well"], "occurred_at": "2024-04-10"} | labels)
    settings = {"observation_start": "2024-01-01"}
    return staged(runs, acts, as_of="2024-04-10", settings=settings, root=root)


def test_acts_that_name_an_assembly_feed_the_shipped_model():
    build = failing_parts([("motor", "winding")] * 2 + [("motor", "rotor"), ("cable", None)])
    elements = mart(build, "structure_elements").set_index("element")
    days_at_risk = 4 * 98 + 6 * 99
    failures = {"winding": 2, "rotor": 1, "motor": 3, "cable": 1, "base": 0}
    rates = elements.loc[list(failures), "rate_per_year"] / 365.25
    assert dict(rates * days_at_risk) == approx(failures)
    assert elements.loc["winding", "weakness_rank"] == 1
    assert elements.loc["base", "basis"] == "no_failures"


def test_the_examples_in_the_shipped_file_work_once_uncommented(tmp_path):
    text = (DATA_DIR / "structure.csv").read_text("utf-8")
    text = re.sub(r"(?m)^thrust_bearing,fitted.*\n|^# (?=\w+,\w+,)", "", text)
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "structure.csv").write_text(text, "utf-8")
    build = failing_parts([("cable", None)] * 3, tmp_path)
    assert only_row(build, "structure_summary")["system"] == "well"
    assert only_row(build, "structure_elements", "element = 'string[2].pads'")["depth"] == 5
    assert "feeder[1] + feeder[2]" in set(mart(build, "structure_cut_sets")["elements"])
    assert out_of_range(build, structure.TABLES) == []


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("s,series,a b|a,stated,,,5", "line 2: the part b has no row"),
        ("s,serial,a|a,stated,,,5", "line 2: kind is 'serial'"),
        ("s,series,a|a,stated,,,five", "line 3: mean_life_days is 'five'"),
        ("s,series,a|a,stated,,,nan", "line 3: mean_life_days is nan"),
        ("s,series,a|a,stated,,,-5", "line 3: mean_life_days is -5"),
        ("s,series,a|a,stated", "line 3: a stated element needs either"),
        ("s,series,a|a,stated,,,5,,,1.5", "line 3: count is 1.5"),
        ("s,series,a|a,stated,,,5|a,stated,,,6", "line 4: a is already on line 3"),
        ("s,series,a|a,stated,,,5|b,stated,,,6", "line 4: b is not a part of the system"),
        ("s,series,t|t,parallel,s", "line 3: s would be a part of itself"),
        ("s,k_of_n,2*a,3|a,stated,,,5", "line 2: needed is 3; it must be from 1 to 2"),
        ("s,series,a a|a,stated,,,5", "line 2: a part is listed twice"),
        ("s,series,0*a|a,stated,,,5", r"line 2: the part '0\*a' should be a name"),
        ("s,series,a,,5|a,stated,,,5", "line 2: a series row takes no `mean_life_days`"),
        ("s,series", "line 2: the block s has no parts"),
        ("s,series,a|a,fitted", "line 3: component is ''; it must be one of: cable, motor"),
        ("s,series,999*a|a,stated,,,5", "line 3: the model has over 400 parts"),
        ("s,series,a t|t,standby,a b|a,stated,,,5|b,stated,,,5", "line 3: a is shared"),
        ("a,stated,,,5", "there is no block"),
    ],
)
def test_a_broken_file_is_refused_by_its_line(tmp_path, lines, message):
    path = tmp_path / "structure.csv"
    path.write_text("\n".join([HEADER, *lines.split("|")]))
    with pytest.raises(RunlifeError, match=f"structure.csv.*{message}"):
        read_structure(path, CODES)
