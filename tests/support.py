"""Building a few tables quickly, without Dagster, from files or from rows stated in a test."""

import json
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from pipeline.common.workspace import Workspace, create_workspace
from pipeline.run.stages import STAGES, graph
from pipeline.settings import Settings, load_settings
from pipeline.warehouse import dictionary
from pipeline.warehouse.build import Build
from pipeline.warehouse.checks import keys_and_ranges, sql_checks
from pipeline.warehouse.database import create_database, fetch_rows, fetch_value

GRAPH = graph()
SHARED = Path(__file__).parents[2] / "shared"
LABELS = ("component", "mode", "branch", "cause", "category", "cause_group", "origin", "onset")
_BRANCHES = {"unknown": "unknown"} | dict.fromkeys(
    ("insulation_drop", "winding_short", "open_circuit", "power_loss"), "electrical"
)


def shared_file(relative):
    if not (SHARED / relative).exists():
        pytest.skip(f"../shared/{relative} is absent")
    return SHARED / relative


def worked_example(name):
    examples = json.loads(shared_file("reference/worked_examples.json").read_text("utf-8"))
    example = next(each for each in examples["examples"] if each["name"] == name)
    return example["given"], example["expected"]


class QueriedBuild(Build):
    """A build with short ways for a test to look into it."""

    def frame(self, query, parameters=()):
        return self.db.execute(query, parameters).df()

    def value(self, query, parameters=()):
        return fetch_value(self.db, query, parameters)

    @property
    def as_of(self):
        return self.value("select as_of from meta.build")


def make(build, *tables):
    """Run the steps that these tables need and that have not run yet; return the build."""
    GRAPH.make(build, *tables)
    return build


def published_in(*stage_names):
    return [table for stage in STAGES if stage.name in stage_names for table in stage.published]


def rows(build, query, parameters=()):
    """A query's rows as dicts."""
    return fetch_rows(build.db, query, parameters)


def offenders(build, check_name):
    """The `problem` texts that a check of `sql/checks/` finds."""
    return _problems(build, next(each for each in sql_checks() if each.name == check_name))


def out_of_range(build, tables):
    """What the dictionary's blocking check on keys and ranges finds in these tables."""
    return _problems(build, keys_and_ranges(*tables))


def _problems(build, check):
    return [row["problem"] for row in rows(make(build, *check.reads), check.query)]


def from_inbox(root, as_of=None):
    """A build on the files in `root/inbox`, with the settings in `root/runlife.toml`."""
    workspace = create_workspace(root)
    settings = load_settings(workspace.settings_file)
    return QueriedBuild(workspace, settings, create_database(None), _day(as_of))


def staged(runs, acts=(), *, as_of=None, settings=None, root=None, labelled=True, **other):
    """A build that starts from staged rows: dicts or a frame, with only the columns that matter.

    Dates may be ISO text. A stopped run is a failure unless it has a `stop_kind`. Acts carry
    their labels, unless `labelled` is false and the classifier is to give them. Further
    staging tables go by keyword, such as `readings=[...]`.
    """
    workspace = Workspace(root or Path(__file__).parent / "no-workspace")
    build = QueriedBuild(
        workspace, Settings.model_validate(settings or {}), create_database(None), _day(as_of)
    )
    runs, acts = _runs(pd.DataFrame(runs)), _acts(pd.DataFrame(acts))
    optional = ("run_conditions", "review_decisions", "well_conditions", "readings")
    optional += ("run_attributes", "jobs", "operating_time", "stop_arrivals", "stated_values")
    tables = {"runs": runs, "acts": acts} | dict.fromkeys(optional, ()) | other
    if labelled:
        tables = {"act_labels": acts, "stop_labels": ()} | tables
    for name, table in tables.items():
        columns = [column.name for column in dictionary.tables()[f"staging.{name}"].columns]
        frame = pd.DataFrame(table).reindex(columns=columns)
        empty = {column: "str" for column in columns if frame[column].isna().all()}
        build.store(f"staging.{name}", frame.astype(empty))
    return build


def staged_fleet(fleet, **options):
    """A build that starts from a `pipeline.demo.fleet.Fleet`, with its true labels."""
    kinds = fleet.runs["outcome"].map({"failed": "failure", "pulled": "planned"})
    runs = fleet.runs.assign(stop_kind=kinds, run_id=range(1, len(fleet.runs) + 1))
    conditions = runs.melt("run_id", ["depth_m", "temperature_c", "solids_mg_l"], "condition")
    gradual = "wear vibration seal_leak overheating insulation_ageing wrong_sizing scale wax "
    onsets = dict.fromkeys((gradual + "solids corrosion low_inflow").split(), "gradual")
    onsets["unknown"] = "unknown"
    acts = fleet.acts.assign(onset=fleet.acts["cause"].map(onsets).fillna("sudden"))
    return staged(runs, acts, run_conditions=conditions, **options)


def _day(day):
    return date.fromisoformat(day) if isinstance(day, str) else day


def _with_defaults(frame, **defaults):
    for column, value in defaults.items():
        frame[column] = frame[column].fillna(value) if column in frame else value
    return frame


def _with_times(frame, *names):
    for name in names:
        given = frame.get(f"{name}_at", pd.Series(None, frame.index, dtype=object))
        moments = frame[f"{name}_at"] = pd.to_datetime(given, format="ISO8601")
        timed = moments.notna() & (moments != moments.dt.normalize())
        _with_defaults(frame, **{f"{name}_has_time": timed})
    return frame


def _placed(frame, id_column, file):
    numbers = pd.Series(range(1, len(frame) + 1), frame.index)
    source = {"source_file": file, "source_sheet": "", "source_row": numbers + 1}
    return _with_defaults(frame, field="F", well="1", **{id_column: numbers}, **source)


def _runs(frame):
    frame = _with_times(_placed(frame, "run_id", "register.csv"), "started", "stopped", "pulled")
    frame = _with_defaults(frame, motor_group="unknown", pump_type="unknown")
    # `stop_kind="unknown"` stands for a reason that is not recognised.
    kinds = _with_defaults(frame, stop_kind="failure")["stop_kind"]
    return frame.assign(stop_kind=kinds.where(frame["stopped_at"].notna() & (kinds != "unknown")))


def _acts(frame):
    frame = _with_times(_placed(frame, "act_id", "acts.csv"), "occurred", "restored")
    frame = _with_defaults(frame, mode="unknown", act_key=frame["act_id"].astype(str))
    frame = _with_defaults(frame, branch=frame["mode"].map(_BRANCHES).fillna("technological"))
    unknown = dict.fromkeys(LABELS, "unknown")
    return _with_defaults(frame, planned=False, label_source="text", confidence=1.0, **unknown)
