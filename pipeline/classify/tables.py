"""The classifier's tables in a build. Acts that are worded alike are read once."""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cache
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.classify.batch import label_all, labeller_for
from pipeline.classify.decisions import for_like_texts, read_decisions
from pipeline.classify.labels import Act, act_of
from pipeline.classify.learning import Example, learn
from pipeline.classify.reading import Label
from pipeline.classify.taxonomy import (
    MAIN_AXES,
    UNKNOWN,
    codes_by_name,
    load_taxonomy,
    name_key,
    taxonomy_rows,
)
from pipeline.common.code_lists import CodeLists
from pipeline.settings.classification import ClassificationSettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import CODE_LISTS, Result, arrow, row_dicts, setting, step

_CELLS = "component_text, mode_text, cause_text, onset_text, further_text, stop_reason"
_WORDINGS = f"""
    select list(act_id order by act_id) as act_ids, acts.description, {_CELLS},
        case when decisions.act_key is not null then act_id end as reviewed_id
    from staging.acts as acts
    left join staging.review_decisions as decisions using (act_key)
    group by all
    order by min(act_id)"""
_STOP_REASONS = "select distinct stop_reason from staging.runs where stop_reason is not null"
# A decision reaches texts like the one that the engineer saw, even if the act is reworded later.
_DECISIONS = f"""
    select act_id, {_CELLS},
        decisions.* replace (coalesce(decisions.description, acts.description) as description)
    from staging.review_decisions as decisions
    left join staging.acts as acts using (act_key)
    order by act_key"""
_ANSWERED = "select axis, value, code from staging.stated_values where is_answered"
_MAPPED = ("axis", "value", "code", "is_answered", "acts")
# A longer cell that occurs once is a story, and is left to the review.
_LONGEST_VALUE = 80


@step("core.taxonomy")
def taxonomy(code_lists: CodeLists = CODE_LISTS) -> Result:
    return taxonomy_rows(load_taxonomy(code_lists))


@step("staging.stop_labels")
def stop_labels(
    reasons: pa.Table = arrow(_STOP_REASONS), code_lists: CodeLists = CODE_LISTS
) -> Result:
    table = label_all([Act(reason) for reason in reasons["stop_reason"].to_pylist()], code_lists)
    return table.append_column("stop_reason", reasons["stop_reason"])


@step("staging.stated_values", "raw.unmapped_values")
def mapped_values(
    values: list[Row] = row_dicts("from raw.stated_values"),
    code_lists: CodeLists = CODE_LISTS,
    language: str = setting("language"),
) -> Result:
    taxonomy = load_taxonomy(code_lists)
    codes, keys, options = codes_by_name(taxonomy), [], []
    # Compiling the lexicon is slow, and many registers state nothing.
    stated = cache(lambda: labeller_for(code_lists).stated)
    for row in values:
        axis, value = row["axis"], row["value"]
        answer = codes[axis].get(name_key(row["answer"] or ""))
        row |= {"code": answer or stated().label(axis, value).code, "is_answered": bool(answer)}
        is_open = row["code"] == UNKNOWN and not answer
        is_a_value = len(value) <= _LONGEST_VALUE or row["acts"] > 1
        if is_open and is_a_value and not stated().is_understood(axis, value):
            keys.append(row["question_key"])
            options.append([line[f"name_{language}"] for line in taxonomy[axis].values()])
    mapped = [{name: row[name] for name in _MAPPED} for row in values]
    unmapped = {
        "question_key": pa.array(keys, pa.string()),
        "options": pa.array(options, pa.list_(pa.string())),
    }
    return {"staging.stated_values": mapped, "raw.unmapped_values": pa.table(unmapped)}


@step("staging.act_labels", "meta.label_models", "meta.review_problems")
def act_labels(
    wordings: pa.Table = arrow(_WORDINGS),
    reviewed: list[Row] = row_dicts(_DECISIONS),
    answered: list[Row] = row_dicts(_ANSWERED),
    code_lists: CodeLists = CODE_LISTS,
    settings: ClassificationSettings = setting("classification"),
) -> Result:
    decisions, problems = read_decisions(reviewed, load_taxonomy(code_lists))
    act_ids = wordings["act_ids"].combine_chunks()
    counts = pc.list_value_length(act_ids).to_pylist()
    acts = [act_of(row) for row in wordings.drop_columns("act_ids").to_pylist()]
    table = label_all(acts, code_lists)

    position = {act_id: at for at, act_id in enumerate(wordings["reviewed_id"].to_pylist())}
    own = {position[row["act_id"]]: labels for row, labels, _ in decisions}
    codes = zip(*(table[axis].to_pylist() for axis in MAIN_AXES), strict=True)
    alike, disagreements = for_like_texts(decisions, acts, codes, labeller_for(code_lists))
    for row, _, withdrawn in decisions:
        if (at := position[row["act_id"]]) in alike:
            alike[at] = {axis: it for axis, it in alike[at].items() if axis not in withdrawn}
    decided: dict[int, dict[str, Label]] = defaultdict(dict)
    for at, labels in chain(_by_answers(acts, answered), alike.items(), own.items()):
        decided[at] |= labels
    table = _relabelled(table, acts, decided, code_lists)

    learned: dict[int, dict[str, Label]] = defaultdict(dict)
    models, copies = [], alike.keys() - own
    for axis in MAIN_AXES:
        found, model = _learn_axis(axis, acts, counts, copies, table, settings)
        models.append(model)
        for at, label in found.items():
            learned[at] |= {axis: label, **decided[at]}
    table = _relabelled(table, acts, learned, code_lists)
    table = table.take(np.arange(len(acts)).repeat(counts))
    return {
        "staging.act_labels": table.append_column("act_id", pc.list_flatten(act_ids)),
        "meta.label_models": models,
        "meta.review_problems": problems + disagreements,
    }


def _by_answers(acts: list[Act], answered: list[Row]) -> Iterator[tuple[int, dict[str, Label]]]:
    codes = {(row["axis"], row["value"]): row["code"] for row in answered if row["code"] != UNKNOWN}
    for at, act in enumerate(acts if codes else ()):
        for axis, cell in codes.keys() & act.columns.items():
            yield at, {axis: Label(codes[axis, cell], 1.0, cell, "column")}


def _relabelled(
    table: pa.Table, acts: list[Act], decided: dict[int, dict[str, Label]], code_lists: CodeLists
) -> pa.Table:
    """The table, with the acts at these positions labelled anew."""
    if not decided:
        return table
    again = [acts[at]._replace(decided=labels) for at, labels in decided.items()]
    row_of = np.arange(len(acts))
    row_of[list(decided)] = len(acts) + np.arange(len(again))
    return pa.concat_tables([table, label_all(again, code_lists)]).take(row_of)


def _learn_axis(
    axis: str,
    acts: list[Act],
    counts: list[int],
    copies: Container[int],
    table: pa.Table,
    settings: ClassificationSettings,
) -> tuple[dict[int, Label], dict[str, Any]]:
    """The labels learned for the acts that have none, and the row of `meta.label_models`."""
    examples, unlabelled = [], {}
    columns = (table[name].to_pylist() for name in (axis, f"{axis}_source", f"{axis}_by_text"))
    for at, (act, code, source, by_text) in enumerate(zip(acts, *columns, strict=True)):
        if source in ("review", "column") and act.description.strip():
            # What a decision gave to like texts would make the model look better than it is.
            times = 0 if at in copies else counts[at]
            examples += [Example(act.description, code, by_text == UNKNOWN)] * times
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
