"""An open question in one line. `status` uses this, so it loads no library."""

from collections.abc import Mapping

from pipeline.common.messages import message

WORKBOOK_NAME = "questions.xlsx"


def question_line(question: Mapping[str, object]) -> str:
    """For a row of `meta.questions`."""
    key = "dry_run.blocking_question" if question["keeps_file_out"] else "dry_run.question"
    return message(key, **question)
