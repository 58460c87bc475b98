"""The workbook of doubtful acts, in which an engineer chooses labels from drop-down lists."""

from pathlib import Path
from typing import Any

from pipeline.classify.decisions import LIKE_TEXTS, THIS_ACT, WITHDRAWAL
from pipeline.classify.taxonomy import STATED_AXES
from pipeline.common.spreadsheets import add_lists, add_table, new_workbook
from pipeline.warehouse.database import Connection

_WORDING = {
    "en": {
        "review": "Review",
        "lists": "Lists",
        "prompt": "Choose a label only where you decide. A blank cell leaves it to runlife.",
        "scope": "Choose this act only where you know more of it than its text says.",
        "error": "Choose a label from the list.",
        "contradiction": "columns and text disagree",
        "unknown": "label not established",
        "unsure": "low confidence",
    },
    "ru": {
        "review": "Проверка",
        "lists": "Списки",
        "prompt": "Выберите значение, если принимаете решение. Пустая ячейка оставит его runlife.",
        "scope": "Выберите только этот акт, если знаете о нём больше, чем сказано в тексте.",
        "error": "Выберите значение из списка.",
        "contradiction": "столбцы расходятся с текстом",
        "unknown": "значение не установлено",
        "unsure": "низкая уверенность",
    },
}
_WRAPPED = {"description": 60, "also_worded": 45, "evidence": 45, "contradiction": 45}


def write_workbook(path: Path, db: Connection, acts: list[dict[str, Any]], language: str) -> None:
    wording = _WORDING[language]
    names: dict[str, dict[str, str]] = {axis: {} for axis in STATED_AXES}
    listed = (
        "select axis, code, if(? = 'ru', name_ru, name_en) from core.taxonomy order by position"
    )
    for axis, code, name in db.execute(listed, [language]).fetchall():
        names.setdefault(axis, {})[code] = name
    scopes = {"like": LIKE_TEXTS[language], None: THIS_ACT[language]}
    shown: dict[str, dict[Any, str]] = {**names, "doubt": wording, "review_scope": scopes}
    options_of = {axis: [*names[axis].values(), WITHDRAWAL[language]] for axis in STATED_AXES}
    options_of["scope"] = list(scopes.values())
    header = list(acts[0])
    rows = (
        [shown.get(column, {}).get(value, value) for column, value in act.items()] for act in acts
    )
    with new_workbook(path) as book:
        sheet = add_table(book, wording["review"], header, rows)
        wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        for column, width in _WRAPPED.items():
            sheet.set_column(header.index(column), header.index(column), width, wrapped)
        to_fill = book.add_format({"bg_color": "#FFF8DC", "valign": "top"})
        ranges = add_lists(book, wording["lists"], list(options_of.values()))
        for axis, source in zip(options_of, ranges, strict=True):
            position = header.index(f"review_{axis}")
            sheet.set_column(position, position, 26, to_fill)
            choices = {
                "validate": "list",
                "source": source,
                "input_message": wording["scope" if axis == "scope" else "prompt"],
                "error_message": wording["error"],
            }
            sheet.data_validation(1, position, len(acts), position, choices)
