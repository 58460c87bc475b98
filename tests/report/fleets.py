"""The fleets that reports are tried on, each as a warehouse in memory."""

from dataclasses import replace
from functools import cache

import pandas as pd

from pipeline.common.shipped import DATA_DIR
from pipeline.demo.fleet import simulate_fleet
from pipeline.warehouse import dictionary
from tests.analysis.coverage.fleets import TABLE
from tests.analysis.hazard import fleets as hazard_fleets
from tests.analysis.hazard import scoring
from tests.support import make, staged, staged_fleet

MARKUP_FIELD = "<b>{{ 7*7 }}</b> $x^2$"
MARKUP_COMPANY = 'Oil & <i>"Gas"</i> {year}'
MARKUP_PARTY = "=A1 <u>Pumps</u>"
FORMULA_WELL = "=1+1"
_PRICES = {"currency": "RUB", "oil_margin_per_tonne": 12000, "workover_cost": 1400000}
_QUICK = {"lifetimes": {"detailed_members": 1}, "planning": {"backtest_years": 1}}
_FILE = {"arrival": 1, "source_file": "register.csv", "content_hash": "5e" * 32, "status": "loaded"}


@cache
def ordinary_fleet():
    """Two shops share every field, and every third act names no party."""
    fleet = _labelled(simulate_fleet(120, 3))
    names = {"field": {"Каменское": MARKUP_FIELD}, "well": {fleet.acts["well"][0]: FORMULA_WELL}}
    runs = fleet.runs.assign(shop=_in_turn(["East", "West"], fleet.runs["pad"].astype(int)))
    acts = fleet.acts.assign(
        responsible=_in_turn([MARKUP_PARTY, "Геология", None], fleet.acts.index)
    )
    return replace(fleet, runs=runs.replace(names), acts=acts.replace(names))


@cache
def ordinary():
    """Three years with prices, measures and targets, under names that look like markup."""
    fleet = ordinary_fleet()
    settings = (
        _PRICES
        | _QUICK
        | {
            "company": MARKUP_COMPANY,
            "risk": {
                "measures": [
                    {"name": "Dose <wax>", "cause": "wear", "cut_events_pct": 40, "cost": 3e6},
                    {"name": "Small", "cause": "scale", "cut_events_pct": 1},
                ]
            },
            "responsibility": {
                "warranty_terms": {MARKUP_PARTY: 200},
                "kinds": {MARKUP_PARTY: "maker"},
            },
            "report": {
                "synthetic": True,
                "targets": {"mtbf_days": 5000, "saifi": 50},
                "shop_targets": {"East": {"mtbf_days": 100}},
            },
        }
    )
    build = published(staged_fleet(fleet, settings=settings, as_of="2025-12-31"), rejected=3)
    # One backtest of so few wells cannot show the list to beat chance, and it must be printed.
    build.db.execute("update marts.watch_list set backtest_verdict = 'better_than_chance'")
    return build


@cache
def three_wells():
    """Half a year with two failures, and no acts, types, oil rates or prices."""
    runs = [
        {"well": "1", "started_at": "2025-01-01", "stopped_at": "2025-03-02"},
        {"well": "1", "started_at": "2025-03-12"},
        {"well": "2", "started_at": "2025-01-01", "stopped_at": "2025-05-01"},
        {"well": "3", "started_at": "2025-01-01"},
    ]
    targets = {"saifi": 5, "saidi_hours": 900, "failures": 1}
    settings = {"observation_start": "2025-01-01", "report": {"targets": targets}}
    return published(staged(runs, as_of="2025-06-30", settings=settings))


@cache
def no_failures():
    runs = [{"well": str(well), "started_at": "2025-01-01"} for well in range(5)]
    return published(staged(runs, as_of="2025-12-31"))


@cache
def pulled_units_only():
    """Like a teardown log: every unit in it has failed, and no well is seen to start again."""
    runs = (
        simulate_fleet(35, 3).runs.query("outcome == 'failed'").groupby(["field", "well"]).tail(1)
    )
    return published(staged(runs[["field", "well", "started_at", "stopped_at"]]))


@cache
def bad_batch():
    return published(scoring.built(hazard_fleets.VARIATIONS["bad_batch_of_one_maker"](1), **_QUICK))


@cache
def relabelled():
    """Constant hazards, so that no list beats chance; in 2025 half the dying units are pulled."""
    fleet = hazard_fleets.TABLE["relabelled_pulls"](1, law=lambda units: [(1.0, 1.0, 500)])
    measure = {"name": "Flush", "since": "2025-01-01", "wells": [f"W{n:04}" for n in range(1, 40)]}
    return published(scoring.built(fleet, risk={"measures": [measure]}, **_QUICK))


@cache
def silent_field():
    """Nothing changes, and West sends nothing after April 2025."""
    runs = TABLE["silent_field"](1).runs
    return published(staged(runs, as_of="2025-12-31", settings=_QUICK))


@cache
def sixty_fields():
    """With many long names of every kind, no prices, and a year that is not over."""
    fleet = _labelled(simulate_fleet(120, 2))
    wells = fleet.runs[["field", "well"]].drop_duplicates()
    wells["name"] = [f"Западно-Верхнеколик-Еганское {n % 60}" for n in range(len(wells))]
    runs, acts = (
        table.merge(wells)
        .drop(columns=["field", "repair_cost"], errors="ignore")
        .rename(columns={"name": "field"})
        for table in (fleet.runs, fleet.acts)
    )
    shops = [f"Укрупнённый нефтепромысел имени первооткрывателей {n}" for n in range(20)]
    firms = [f"Сервисное предприятие погружного оборудования {n}" for n in range(25)]
    runs["shop"] = _in_turn(shops, runs["field"].str.split().str[-1].astype(int))
    runs["contractor"] = _in_turn(firms[:9], runs.index)
    acts["responsible"] = _in_turn(firms, acts.index)
    settings = _QUICK | {"report": {"targets": {"mtbf_days": 600}}}
    return published(
        staged_fleet(replace(fleet, runs=runs, acts=acts), as_of="2025-09-17", settings=settings)
    )


def in_language(build, language):
    return build.settings.model_copy(update={"language": language})


def _in_turn(values, numbers):
    return [values[number % len(values)] for number in numbers]


def _labelled(fleet):
    causes = pd.read_csv(DATA_DIR / "taxonomy.csv", comment="#").query("axis == 'cause'")
    groups = causes.rename(columns={"code": "cause"})[["cause", "category", "cause_group"]]
    return replace(fleet, acts=fleet.acts.merge(groups, how="left"))


def published(build, rejected=0):
    """Add what reading the files would have recorded, and make every mart."""
    # On tables this small, threads cost more than they save.
    build.db.execute("set threads = 1")
    kept = build.value("select count(*) from staging.runs")
    counts = {"rows_kept": kept, "rows_rejected": rejected, "rows_duplicate": 0, "rows_not_data": 1}
    build.store("meta.source_files", [_FILE | counts | {"rows_read": kept + rejected + 1}])
    bad_date = {"source_file": "register.csv", "value": "31.02", "reason_code": "unreadable_date"}
    build.store("meta.rejected_rows", [bad_date] * rejected)
    issue = {"issue": "unreadable_date", "action": "rejected", "cases": rejected}
    build.store("marts.data_quality", [issue | {"share": rejected / (kept + rejected)}])
    return make(
        build, *sorted(table for table in dictionary.tables() if table.startswith("marts."))
    )
