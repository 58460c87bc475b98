"""What the demo adds to the synthetic fleet, in both languages."""

import json
import re
import zipfile
from collections import Counter
from datetime import datetime

import pytest

from pipeline.demo.company import demo_fleet
from pipeline.demo.workspace import create_demo
from tests.cli import query, runlife

CYRILLIC = re.compile("[\u0400-\u04ff]")


@pytest.fixture(scope="module")
def fleet():
    return demo_fleet(500, 5, 1, "en")


@pytest.fixture(scope="module")
def failures(fleet):
    """Each failure's act, with its run."""
    runs = fleet.runs.drop(columns="mode").rename(columns={"stopped_at": "occurred_at"})
    return fleet.acts.merge(runs.query("outcome == 'failed'"), on=["field", "well", "occurred_at"])


def inbox_text(root):
    """The names of the files and their sheets, and every text cell."""
    texts = []
    for path in (root / "inbox").rglob("*.xlsx"):
        with zipfile.ZipFile(path) as book:
            parts = " ".join(
                book.read(name).decode() for name in book.namelist() if name.startswith("xl/")
            )
        texts += [str(path.relative_to(root / "inbox").with_suffix(""))]
        texts += re.findall('<sheet name="(.*?)"', parts) + re.findall("<t(?: .*?)?>(.*?)<", parts)
    return " ".join(texts)


def test_the_english_demo_has_no_russian(demo):
    text = inbox_text(demo)
    assert all(word in text for word in ("Production shop", "Workover contractor", "Reservoir"))
    assert not CYRILLIC.search(text)
    settings = (demo / "runlife.toml").read_text("utf-8").splitlines()
    assert not CYRILLIC.search(" ".join(line for line in settings if not line.startswith("#")))


def test_every_english_designation_is_understood(demo):
    unread = "from staging.equipment where coalesce(power_kw, rate_m3d) is null"
    assert query(demo, unread) == []


def test_the_russian_demo_has_no_english_and_the_english_fleets_failures(tmp_path):
    answer = runlife("demo", tmp_path, "--wells", 30, "--years", 1, "--lang", "ru")
    assert answer.status == 0, answer.err
    assert (tmp_path / "reports" / "annual-2025-ru.pdf").exists()
    assert query(tmp_path, "from meta.omitted_tables") == []
    text = inbox_text(tmp_path)
    assert all(word in text for word in ("ЦДНГ-1", "Подрядчик ТКРС", "Виновная сторона"))
    assert not re.search("[A-Za-z]{2}", text)
    columns = ["well", "occurred_at", "component", "mode", "cause"]
    acts = demo_fleet(30, 1, 1, "en").acts.query("field != 'Birchwood' or occurred_at < '2025-12'")
    found = query(tmp_path, f"select {', '.join(columns)} from core.incidents")
    assert Counter(found) == Counter(acts[columns].itertuples(index=False, name=None))


def test_the_languages_differ_only_in_names_and_texts(fleet):
    russian = demo_fleet(500, 5, 1, "ru")
    for ours, theirs in ((fleet.runs, russian.runs), (fleet.acts, russian.acts)):
        for column in ours.columns.drop("description", errors="ignore"):
            if CYRILLIC.search(str(theirs[column].dropna().iloc[0])):
                assert (ours[column].factorize()[0] == theirs[column].factorize()[0]).all()
            else:
                assert ours[column].equals(theirs[column])


def test_one_shop_has_two_whole_fields_and_one_field_is_split_by_pad(fleet):
    assert fleet.runs.groupby("field")["shop"].agg(set).to_dict() == {
        "Birchwood": {"Shop 1"},
        "Northgate": {"Shop 1", "Shop 2"},
        "Meadowbank": {"Shop 3"},
        "Flint Ridge": {"Shop 3"},
    }
    assert fleet.runs.groupby(["field", "pad"])["shop"].nunique().max() == 1


def test_contractors_vary_within_wells(fleet):
    assert fleet.runs.groupby(["field", "well"])["contractor"].nunique().median() == 3


def test_the_responsible_party_follows_the_cause(failures):
    named = failures.dropna(subset="responsible")
    for causes, party in {
        "manufacturing_defect": named["manufacturer"],
        "poor_repair": named["repair_shop"].where(
            named["repairs_before"] > 0, named["manufacturer"]
        ),
        "installation_error trip_damage": named["contractor"],
        "operating_error wrong_sizing power_quality": named["shop"],
        "scale solids wax corrosion low_inflow": "Reservoir",
    }.items():
        is_right = (named["responsible"] == party)[named["cause"].isin(causes.split())]
        assert is_right.mean() == 1, causes


def test_the_commission_has_not_met_on_most_of_the_last_month(fleet, failures):
    blank = failures["responsible"].isna()
    is_recent = failures["occurred_at"] >= datetime(2025, 12, 1)
    assert blank[~is_recent].mean() == pytest.approx(0.06, abs=0.015)
    assert blank[is_recent].mean() > 0.4
    assert fleet.acts["responsible"].count() == (~blank).sum()


def test_the_bad_batch_fails_of_manufacturing_defects(failures):
    recent = failures[failures["started_at"] >= datetime(2024, 7, 1)]
    is_defect = recent["cause"] == "manufacturing_defect"
    shares = is_defect.groupby(recent["manufacturer"]).mean()
    assert shares.pop("Talwick Pumps") > 0.5
    assert shares.max() < 0.2


@pytest.mark.parametrize(
    ("marker", "holds"),
    [
        ({"language": "ru"}, "a demo in another language"),
        ({"language": "ru", "seed": 2}, "a demo of another fleet"),
        ({}, "a demo of another fleet"),
    ],
)
def test_one_demo_never_joins_another(tmp_path, marker, holds):
    (tmp_path / "demo.json").write_text(json.dumps({"wells": 500, "years": 5, "seed": 1} | marker))
    answer = runlife("demo", tmp_path)
    assert answer.status == 2
    assert f"holds {holds}." in answer.err
    assert [path.name for path in tmp_path.iterdir()] == ["demo.json"]


def test_the_same_demo_may_be_made_again(tmp_path):
    create_demo(tmp_path, 1, 1, 1, "ru")
    first = inbox_text(tmp_path)
    create_demo(tmp_path, 1, 1, 1, "ru")
    assert inbox_text(tmp_path) == first
