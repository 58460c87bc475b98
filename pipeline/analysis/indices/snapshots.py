"""The headline figures of each publication, and the records behind them, kept in the workspace.

A snapshot is a numbered folder in `snapshots/`, with `figures.parquet`, `records.parquet` and
`snapshot.json`. The last is written last, so a folder without it is no snapshot.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pyarrow as pa
from pyarrow import parquet

from pipeline import __version__
from pipeline.common.files import replacing, write_text
from pipeline.common.messages import message, message_of
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import (
    WARN,
    Result,
    Warn,
    arrow,
    derived,
    of_build,
    row_dicts,
    scalar,
    step,
)

FORMAT_VERSION = 1
_HEADER, _FIGURES, _RECORDS = "snapshot.json", "figures.parquet", "records.parquet"
_PUBLICATION = pa.schema(
    {
        "previous_as_of": pa.date32(),
        "cutoff": pa.timestamp("us"),
        "changed_settings": pa.string(),
        "density_ratio": pa.float64(),
    }
)
# Only these are compared, so that a new logo or language does not count as a new publication.
_SETTINGS_BEHIND_FIGURES = """
    select key, value from meta.settings
    where key in ('field_observation_start', 'stop_reasons', 'oil_margin_per_tonne',
                  'workover_cost', 'rules.unknown_stop_reason', 'rules.act_match_days',
                  'rules.min_run_hours', 'rules.max_idle_days', 'rules.momentary_minutes',
                  'rules.teardown_days', 'coverage.detect', 'coverage.spans', 'columns')
        or (key like 'reading.%'
            and key not in ('reading.settle_seconds', 'reading.max_rejected_share'))
    union all select 'observation_start', observation_start::text from meta.build
    order by key
"""


@dataclass(frozen=True)
class Snapshot:
    as_of: date
    settings: dict[str, str | None]
    figures: pa.Table
    records: pa.Table


def _take(
    as_of: date = scalar("select as_of from meta.build"),
    settings: list[Row] = row_dicts(_SETTINGS_BEHIND_FIGURES),
    figures: pa.Table = arrow("from work.snapshot_figures order by all"),
    records: pa.Table = arrow("from work.snapshot_records order by all"),
) -> Snapshot:
    values = {row["key"]: row["value"] for row in settings}
    return Snapshot(as_of, values | {"version": __version__}, figures, records)


@step("work.previous_publication", "work.previous_figures", "work.previous_records")
def previous_publication(
    current: Snapshot = derived(_take),
    snapshots: Path = of_build("workspace.snapshots"),
    after_publishing: list[Callable[[], None]] = of_build("after_publishing"),
    warn: Warn = WARN,
) -> Result:
    """The last publication that differs from this build, so that a re-run restates the same."""
    stored = _newest_first(snapshots, current, warn)
    previous = next(stored, None)
    if previous == current:
        previous = next((snapshot for snapshot in stored if snapshot != current), None)
    else:
        after_publishing.append(lambda: _keep(current, snapshots, warn))

    if previous is None:
        publication = _PUBLICATION.empty_table()
        figures, records = current.figures.slice(0, 0), current.records.slice(0, 0)
    else:
        publication = pa.Table.from_pylist([_comparison(previous, current)], _PUBLICATION)
        figures, records = previous.figures, previous.records
    return {
        "work.previous_publication": publication,
        "work.previous_figures": figures,
        "work.previous_records": records,
    }


def _comparison(previous: Snapshot, current: Snapshot) -> dict[str, object]:
    last_common_day = min(previous.as_of, current.as_of)
    changed = [
        key for key, value in current.settings.items() if previous.settings.get(key) != value
    ]
    return {
        "previous_as_of": previous.as_of,
        "cutoff": datetime.combine(last_common_day + timedelta(days=1), time()),
        "changed_settings": ", ".join(changed) or None,
        "density_ratio": _density(current) / _density(previous),
    }


def _density(snapshot: Snapshot) -> float:
    return float(snapshot.settings["reading.oil_density_t_m3"] or 1)


def _numbered(folder: Path) -> list[Path]:
    found = (path for path in folder.glob("[0-9]*") if path.name.isdecimal())
    return sorted(found, key=lambda path: int(path.name))


def _newest_first(snapshots: Path, like: Snapshot, warn: Warn) -> Iterator[Snapshot]:
    for folder in reversed(_numbered(snapshots)):
        if not (folder / _HEADER).exists():
            continue
        try:
            yield _read(folder, like)
        except (OSError, ValueError, KeyError, TypeError, pa.ArrowException) as error:
            warn(message("analysis.snapshot_unreadable", folder=folder, cause=message_of(error)))


def _read(folder: Path, like: Snapshot) -> Snapshot:
    header = json.loads((folder / _HEADER).read_text("utf-8-sig"))
    if header["format"] > FORMAT_VERSION:
        raise ValueError(message("analysis.snapshot_too_new", version=header["format"]))
    return Snapshot(
        date.fromisoformat(header["as_of"]),
        # An older snapshot lacks the settings that were added since, which are then no change.
        like.settings | header["settings"],
        _read_table(folder / _FIGURES).cast(like.figures.schema),
        _read_table(folder / _RECORDS).cast(like.records.schema),
    )


def _read_table(path: Path) -> pa.Table:
    with parquet.ParquetFile(path) as file:
        return file.read()


def _keep(snapshot: Snapshot, snapshots: Path, warn: Warn) -> None:
    """The warehouse is published by now, so a failure here must not fail the run."""
    last_number = max((int(path.name) for path in _numbered(snapshots)), default=0)
    folder = snapshots / f"{last_number + 1:04}"
    try:
        _write(snapshot, folder)
    except OSError as error:
        warn(message("analysis.snapshot_unwritten", folder=folder, cause=error))


def _write(snapshot: Snapshot, folder: Path) -> None:
    for name, table in {_FIGURES: snapshot.figures, _RECORDS: snapshot.records}.items():
        with replacing(folder / name) as draft:
            parquet.write_table(table, draft, compression="zstd")
    header = {"format": FORMAT_VERSION, "as_of": str(snapshot.as_of), "settings": snapshot.settings}
    write_text(folder / _HEADER, json.dumps(header, ensure_ascii=False, indent=2) + "\n")
