"""The workbook of questions, and the answers in one that has come back to the inbox."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from pipeline.common.messages import LANGUAGES, joined, message, translated
from pipeline.common.spreadsheets import add_lists, add_table, new_workbook
from pipeline.ingest.cells import Sheet, UnreadableFileError, cell_name
from pipeline.ingest.questions import OPTIONS, SAMPLE_ROWS, Answer, chosen_option, topic_of
from pipeline.warehouse.database import Row

_KEY = "question_key"
_WIDTHS = {
    "file": 20, "sheet": 12, "subject": 22, "question": 55, "rows": 9,
    "answer": 34, "meanwhile": 26,
}  # fmt: skip
_SAMPLE_WIDTH = 50
_ROWS_SEARCHED = 10
_MOST_FAULTS_NAMED = 10


def write_questions(
    path: Path, questions: Sequence[Row], language: str, answers: Mapping[str, str] | None = None
) -> None:
    """`questions` are rows of `meta.questions`, and `answers` go by their keys."""

    def words(key: str, **values: object) -> str:
        return translated(message(f"question.workbook.{key}", **values), language)

    samples = [words("sample", number=number + 1) for number in range(SAMPLE_ROWS)]
    header = [*map(words, _WIDTHS), *samples, _KEY]
    rows = (
        [
            *(
                each[name]
                for name in ("source_file", "source_sheet", "subject", "question", "rows")
            ),
            (answers or {}).get(each[_KEY]),
            each["assumption"] or words("kept_out"),
            *(*each["samples"].split("\n"), *[None] * SAMPLE_ROWS)[:SAMPLE_ROWS],
            each[_KEY],
        ]
        for each in questions
    )
    with new_workbook(path) as book:
        sheet = add_table(book, words("questions"), header, rows)
        wrapped = {"text_wrap": True, "valign": "top"}
        answer_at = list(_WIDTHS).index("answer")
        for at, width in enumerate((*_WIDTHS.values(), *[_SAMPLE_WIDTH] * SAMPLE_ROWS)):
            fill = {"bg_color": "#FFF8DC"} if at == answer_at else {}
            sheet.set_column(at, at, width, book.add_format(wrapped | fill))
        distinct = list(dict.fromkeys(each["options"] for each in questions))
        ranges = add_lists(book, words("lists"), [each.split("\n") for each in distinct])
        sources = dict(zip(distinct, ranges, strict=True))
        for row, each in enumerate(questions, start=1):
            choices = {"validate": "list", "source": sources[each["options"]]}
            hints = {"input_message": words("prompt"), "error_message": words("error")}
            sheet.data_validation(row, answer_at, row, answer_at, choices | hints)


def read_answers(sheets: Sequence[Sheet], file_name: str) -> dict[str, Answer] | None:
    """Null for a file that is no workbook of questions."""
    for sheet in sheets:
        for row in range(min(len(sheet.grid), _ROWS_SEARCHED)):
            if _KEY in sheet.row(row):
                return _answers_under(sheet, row, file_name)
    return None


def _answers_under(sheet: Sheet, header_row: int, file_name: str) -> dict[str, Answer]:
    header = sheet.row(header_row)
    titles = {translated(message("question.workbook.answer"), each) for each in LANGUAGES}
    answer_at = next((at for at, title in enumerate(header) if title in titles), None)
    if answer_at is None:
        raise UnreadableFileError(message("question.no_answers", row=header_row + 1))
    answers, faults = {}, []
    for row in range(header_row + 1, len(sheet.grid)):
        cells = sheet.row(row)
        key, text = cells[header.index(_KEY)], cells[answer_at]
        if not text:
            continue
        if topic_of(key) not in OPTIONS:
            place = sheet.place(cell_name(row, header.index(_KEY)))
            faults.append(message("question.bad_key", place=place))
        elif choice := chosen_option(topic_of(key), text):
            place = joined([file_name, sheet.place(cell_name(row, answer_at))], ", ")
            answers[key] = Answer(choice, place)
        else:
            place = sheet.place(cell_name(row, answer_at))
            faults.append(message("question.bad_answer", place=place, text=text[:60]))
    if faults:
        raise UnreadableFileError(joined(faults[:_MOST_FAULTS_NAMED]))
    return answers
