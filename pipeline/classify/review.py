"""The workbook of doubtful acts, in which an engineer chooses labels from drop-down lists."""

from pathlib import Path
from typing import Any

from pipeline.classify.decisions import WITHDRAWAL
from pipeline.classify.taxonomy import STATED_AXES
from pipeline.common.shipped import SQL_DIR
from pipeline.common.spreadsheets import add_table, new_workbook
from pipeline.warehouse.database import Connection, fetch_rows

_WORDING = {
    "en": {
        "review": "Review",
        "lists": "Lists",
        "prompt": "Choose a label only where you decide. A blank cell leaves it to runlife.",
        "error": "Choose a label from the list.",
        "contradiction": "columns and text disagree",
        "unknown": "label not established",
        "unsure": "low confidence",
    },
    "ru": {
        "review": "Проверка",
        "lists": "Списки",
        "prompt": "Выберите значение, если принимаете решение. Пустая ячейка оставит его runlife.",
        "error": "Выберите значение из списка.",
        "contradiction": "столбцы расходятся с текстом",
        "unknown": "значение не установлено",
        "unsure": "низкая уверенность",
    },
}
_WRAPPED = {"description": 70, "evidence": 45, "contradiction": 45}


def acts_to_review(db: Connection, below: float, everything: bool) -> list[dict[str, Any]]:
    """The doubtful acts, or all of them, costliest first."""
    query = (SQL_DIR / "queries" / "review" / "acts_to_review.sql").read_text("utf-8")
    return fetch_rows(db, query, {"below": below, "everything": everything})


def write_workbook(path: Path, db: Connection, acts: list[dict[str, Any]], language: str) -> None:
    wording = _WORDING[language]
    names: dict[str, dict[str, str]] = {axis: {} for axis in STATED_AXES}
    listed = (
        "select axis, code, if(? = 'ru', name_ru, name_en) from core.taxonomy order by position"
    )
    for axis, code, name in db.execute(listed, [language]).fetchall():
        names.setdefault(axis, {})[code] = name
    shown = {**names, "doubt": wording}
    header = list(acts[0])
    rows = (
        [shown[column].get(value) if column in shown else value for column, value in act.items()]
        for act in acts
    )
    lists_title = wording["lists"]
    with new_workbook(path) as book:
        sheet = add_table(book, wording["review"], header, rows)
        wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        for column, width in _WRAPPED.items():
            sheet.set_column(header.index(column), header.index(column), width, wrapped)
        to_fill = book.add_format({"bg_color": "#FFF8DC", "valign": "top"})
        lists = book.add_worksheet(lists_title)
        for at, (axis, letter) in enumerate(zip(STATED_AXES, "ABCD", strict=True)):
            options = [*names[axis].values(), WITHDRAWAL[language]]
            for row, name in enumerate(options):
                lists.write_string(row, at, name)
            lists.set_column(at, at, 34)
            position = header.index(f"review_{axis}")
            sheet.set_column(position, position, 26, to_fill)
            choices = {
                "validate": "list",
                "source": f"='{lists_title}'!${letter}$1:${letter}${len(options)}",
                "input_message": wording["prompt"],
                "error_message": wording["error"],
            }
            sheet.data_validation(1, position, len(acts), position, choices)
