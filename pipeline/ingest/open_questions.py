"""The table of open questions: those that reading raised, then stop reasons and labels."""

from collections.abc import Iterator
from dataclasses import replace

from pipeline.common.messages import joined, message, translated
from pipeline.ingest.questions import OPTIONS, Question, label
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, row_dicts, setting, step

_REASONS = """
    select
        question_key, any_value(reason) as reason, count(*) as stops,
        arg_min(source_file, run_row) as file, arg_min(source_sheet, run_row) as sheet,
        arg_min({'row': source_row, 'cells': cells}, run_row, 3) as samples
    from raw.unexplained_stops
    anti join raw.answers using (question_key)
    group by question_key order by stops desc, reason, question_key"""
_VALUES = """
    select
        question_key, any_value(axis) as axis, arg_max(value, (acts, value)) as value,
        sum(acts)::bigint as acts, any_value(options) as options,
        arg_min({'file': file, 'sheet': sheet, 'samples': samples}, first_row) as first
    from raw.stated_values
    join (select distinct * from raw.unmapped_values) using (question_key)
    group by question_key order by acts desc, value, question_key"""


@step("meta.questions")
def open_questions(
    asked: list[Row] = row_dicts("from raw.reading_questions"),
    reasons: list[Row] = row_dicts(_REASONS),
    values: list[Row] = row_dicts(_VALUES),
    default: str = setting("rules.unknown_stop_reason"),
    language: str = setting("language"),
) -> Result:
    later = [*(_about_reason(row, default) for row in reasons), *map(_about_value, values)]
    listed = [*asked, *(question_row(question, language) for question in later)]
    return [row | {"position": at} for at, row in enumerate(listed, start=1)]


def question_rows(questions: list[Question], language: str) -> Iterator[Row]:
    """One question for all the tables of a layout; those that keep a file out come first."""
    merged: dict[str, Question] = {}
    for question in sorted(questions, key=lambda each: each.assumed is not None):
        first = merged.get(question.key)
        merged[question.key] = (
            replace(first, rows=first.rows + question.rows) if first else question
        )
    return (question_row(question, language) for question in merged.values())


def question_row(question: Question, language: str) -> Row:
    texts = {
        "subject": question.subject,
        "question": question.text,
        "samples": joined(question.samples, "\n"),
        "options": joined(map(label, question.options), "\n"),
        "assumption": question.assumed and label(question.assumed),
    }
    return {
        "question_key": question.key,
        "source_file": question.file,
        "source_sheet": question.sheet,
        "rows": question.rows,
        "keeps_file_out": question.assumed is None,
        **{name: text and translated(text, language) for name, text in texts.items()},
    }


def _about_reason(row: Row, default: str) -> Question:
    reason = " ".join((row["reason"] or "").split())
    return Question(
        row["question_key"],
        reason or message("question.blank"),
        message("question.reason", reason=reason) if reason else message("question.no_reason"),
        OPTIONS["reason"],
        f"by_default_{default}",
        row["stops"],
        tuple(message("question.sample", **sample) for sample in row["samples"]),
        row["sheet"],
        row["file"],
    )


def _about_value(row: Row) -> Question:
    value, first = " ".join(row["value"].split()), row["first"]
    return Question(
        row["question_key"],
        value,
        message(f"question.{row['axis']}", value=value),
        tuple(row["options"]),
        "by_the_text",
        row["acts"],
        tuple(message("question.sample", **sample) for sample in first["samples"]),
        first["sheet"],
        first["file"],
    )
