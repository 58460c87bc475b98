"""The classifier's tables in a build. Acts that are worded alike are read once."""

from collections import defaultdict
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.classify.batch import label_all
from pipeline.classify.decisions import read_decisions
from pipeline.classify.labels import Act
from pipeline.classify.learning import Example, learn
from pipeline.classify.reading import Label
from pipeline.classify.taxonomy import STATED_AXES, UNKNOWN, load_taxonomy, taxonomy_rows
from pipeline.common.code_lists import CodeLists
from pipeline.settings.classification import ClassificationSettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import CODE_LISTS, Result, arrow, row_dicts, setting, step

_LEARNED_AXES = ("component", "mode", "cause")
# A decision holds for its own act, not for others with the same words.
_WORDINGS = """
    select list(act_id order by act_id) as act_ids, coalesce(description, ''),
        component_text, mode_text, cause_text, onset_text,
        case when decisions.act_key is not null then act_id end as reviewed_id
    from staging.acts
    left join staging.review_decisions as decisions using (act_key)
    group by description, component_text, mode_text, cause_text, onset_text, reviewed_id
    order by min(act_id)"""
_STOP_REASONS = "select distinct stop_reason from staging.runs where stop_reason is not null"
_DECISIONS = """
    select act_id, decisions.*
    from staging.review_decisions as decisions
    left join staging.acts using (act_key)"""


@step("core.taxonomy")
def taxonomy(code_lists: CodeLists = CODE_LISTS) -> Result:
    return taxonomy_rows(load_taxonomy(code_lists))


@step("staging.stop_labels")
def stop_labels(
    reasons: pa.Table = arrow(_STOP_REASONS), code_lists: CodeLists = CODE_LISTS
) -> Result:
    table = label_all([Act(reason) for reason in reasons["stop_reason"].to_pylist()], code_lists)
    return table.append_column("stop_reason", reasons["stop_reason"])


@step("staging.act_labels", "meta.label_models", "meta.review_problems")
def act_labels(
    wordings: pa.Table = arrow(_WORDINGS),
    reviewed: list[Row] = row_dicts(_DECISIONS),
    code_lists: CodeLists = CODE_LISTS,
    settings: ClassificationSettings = setting("classification"),
) -> Result:
    decisions, problems = read_decisions(reviewed, load_taxonomy(code_lists))
    act_ids, *cells = wordings.combine_chunks().columns
    acts = [
        Act(description, _filled(columns), decisions.get(reviewed_id, {}))
        for description, *columns, reviewed_id in zip(
            *(column.to_pylist() for column in cells), strict=True
        )
    ]
    counts = pc.list_value_length(act_ids).to_pylist()
    table = label_all(acts, code_lists)

    learned: dict[int, dict[str, Label]] = defaultdict(dict)
    models = []
    for axis in _LEARNED_AXES:
        labels, model = _learn_axis(axis, acts, counts, table, settings)
        models.append(model)
        for at, label in labels.items():
            learned[at][axis] = label
    # The acts that a model has filled are labelled anew, and point to their new rows.
    row_of = np.arange(len(acts))
    if learned:
        again = [acts[at]._replace(decided={**acts[at].decided, **learned[at]}) for at in learned]
        row_of[list(learned)] = len(acts) + np.arange(len(again))
        table = pa.concat_tables([table, label_all(again, code_lists)])
    table = table.take(row_of.repeat(counts))
    return {
        "staging.act_labels": table.append_column("act_id", pc.list_flatten(act_ids)),
        "meta.label_models": models,
        "meta.review_problems": problems,
    }


def _filled(cells: list[str | None]) -> dict[str, str]:
    return {axis: cell for axis, cell in zip(STATED_AXES, cells, strict=True) if cell}


def _learn_axis(
    axis: str, acts: list[Act], counts: list[int], table: pa.Table, settings: ClassificationSettings
) -> tuple[dict[int, Label], dict[str, Any]]:
    """The labels learned for the acts that have none, and the row of `meta.label_models`."""
    examples, unlabelled = [], {}
    columns = (table[name].to_pylist() for name in (axis, f"{axis}_source", f"{axis}_by_text"))
    for at, (act, code, source, by_text) in enumerate(zip(acts, *columns, strict=True)):
        if source in ("review", "column") and act.description.strip():
            examples += [Example(act.description, code, by_text == UNKNOWN)] * counts[at]
        elif not source and act.description.strip():
            unlabelled[at] = act.description
    outcome = learn(examples, sorted(set(unlabelled.values())), settings)
    labels = {at: outcome.labels[text] for at, text in unlabelled.items() if text in outcome.labels}
    return labels, {
        "axis": axis,
        "status": outcome.status,
        "examples": len(examples),
        "cv_precision": outcome.precision,
        "cv_answers": outcome.answers,
        "filled_acts": sum(counts[at] for at in labels),
    }
