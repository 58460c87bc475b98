"""The classifier's tables in a build. Acts that are worded alike are read once."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from pipeline.build import Build, Rows
from pipeline.classify.decisions import read_decisions
from pipeline.classify.labels import MAIN_AXES, ROW_COLUMNS, ActLabels, Labeller, as_row
from pipeline.classify.learning import Example, learn
from pipeline.classify.reading import Label
from pipeline.classify.taxonomy import STATED_AXES, UNKNOWN, Taxonomy, load_taxonomy, taxonomy_rows

_WORDINGS = """
    select list(act_id order by act_id), coalesce(description, ''),
        component_text, mode_text, cause_text, onset_text
    from staging.acts
    group by description, component_text, mode_text, cause_text, onset_text
    order by min(act_id)"""
_DECISIONS = """
    select act_id, decisions.*
    from staging.review_decisions as decisions
    left join staging.acts using (act_key)"""


@dataclass(slots=True)
class _Acts:
    """Acts that share their wording and their labels."""

    ids: list[int]
    description: str
    labels: ActLabels


def list_taxonomy(build: Build) -> dict[str, Rows]:
    return {"core.taxonomy": taxonomy_rows(load_taxonomy(build.workspace))}


def label_stop_reasons(build: Build) -> dict[str, Rows]:
    labeller = Labeller(build.workspace)
    query = "select distinct stop_reason from staging.runs where stop_reason is not null"
    reasons = [reason for (reason,) in build.db.execute(query).fetchall()]
    table = _table([labeller.label(reason) for reason in reasons], labeller.taxonomy)
    return {"staging.stop_labels": table.append_column("stop_reason", pa.array(reasons))}


def label_acts(build: Build) -> dict[str, Rows]:
    labeller = Labeller(build.workspace)
    decisions, problems = read_decisions(
        build.db.sql(_DECISIONS).to_arrow_table().to_pylist(), labeller.taxonomy
    )
    groups = []
    for ids, description, *cells in build.db.execute(_WORDINGS).fetchall():
        columns = {axis: cell for axis, cell in zip(STATED_AXES, cells, strict=True) if cell}
        acts = _Acts(ids, description, labeller.label(description, columns))
        groups += _with_decisions(acts, decisions) if decisions else [acts]
    models = [_fill_by_model(groups, axis, build) for axis in MAIN_AXES]

    table = _table([acts.labels for acts in groups], labeller.taxonomy)
    table = table.take(np.arange(len(groups)).repeat([len(acts.ids) for acts in groups]))
    act_ids = pa.array([act_id for acts in groups for act_id in acts.ids])
    return {
        "staging.act_labels": table.append_column("act_id", act_ids),
        "meta.label_models": models,
        "meta.review_problems": problems,
    }


def _with_decisions(acts: _Acts, decisions: dict[int, dict[str, Label]]) -> list[_Acts]:
    """A decision holds for its own act, not for others with the same words."""
    reviewed = [
        _Acts([act_id], acts.description, acts.labels.with_labels(decisions[act_id]))
        for act_id in acts.ids
        if act_id in decisions
    ]
    acts.ids = [act_id for act_id in acts.ids if act_id not in decisions]
    return [*reviewed, acts] if acts.ids else reviewed


def _fill_by_model(groups: list[_Acts], axis: str, build: Build) -> dict[str, Any]:
    """Fill the axis where it is open, and return the row of `meta.label_models`."""
    examples, unlabelled = [], []
    for acts in groups:
        label = acts.labels.by_axis[axis]
        if label.source in ("review", "column") and acts.description.strip():
            is_open = acts.labels.from_text[axis].code == UNKNOWN
            examples += [Example(acts.description, label.code, is_open)] * len(acts.ids)
        elif not label.source and acts.description.strip():
            unlabelled.append(acts)
    open_texts = sorted({acts.description for acts in unlabelled})
    outcome = learn(examples, open_texts, build.settings.classification)
    filled = 0
    for acts in unlabelled:
        if (learned := outcome.labels.get(acts.description)) and learned.code != UNKNOWN:
            acts.labels = acts.labels.with_labels({axis: learned})
            filled += len(acts.ids)
    return {
        "axis": axis,
        "status": outcome.status,
        "examples": len(examples),
        "cv_precision": outcome.precision,
        "cv_answers": outcome.answers,
        "filled_acts": filled,
    }


def _table(labelled: list[ActLabels], taxonomy: Taxonomy) -> pa.Table:
    rows = [as_row(labels, taxonomy) for labels in labelled]
    return pa.table({name: [row[at] for row in rows] for at, name in enumerate(ROW_COLUMNS)})
