import ast
import pickle
import re
import tomllib
from collections import Counter
from string import Formatter

import pytest

from pipeline.common.errors import RunlifeError
from pipeline.common.messages import (
    LANGUAGES,
    _entries,
    catalogue,
    joined,
    message,
    message_of,
    translated,
)
from pipeline.common.shipped import DATA_DIR, SQL_DIR
from tests.cli import ROOT

CODE = sorted((ROOT / "pipeline").rglob("*.py"))
LITERAL_KEY = re.compile(r"""\bmessage\(\s*["']([\w]+\.[\w.]+)["']""")


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


def literal_calls():
    for path in CODE:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            match node:
                case ast.Call(ast.Name("message"), [ast.Constant(key)], keywords):
                    yield key, {each.arg for each in keywords}


def test_every_message_is_in_both_languages_with_the_same_placeholders():
    for key, templates in catalogue().items():
        assert set(templates) == set(LANGUAGES), key
        assert placeholders(templates["en"]) == placeholders(templates["ru"]), key


def test_every_russian_message_holds_cyrillic():
    assert [key for key, each in catalogue().items() if not re.search("[А-яЁё]", each["ru"])] == []


def test_no_key_is_defined_twice():
    files = (tomllib.loads(path.read_text("utf-8")) for path in DATA_DIR.glob("messages/*.toml"))
    counts = Counter(key for table in files for key, _ in _entries(table, ""))
    assert [key for key, count in counts.items() if count > 1] == []


def test_every_literal_key_exists():
    texts = (path.read_text("utf-8") for path in (*CODE, *SQL_DIR.rglob("*.sql")))
    used = {key for text in texts for key in LITERAL_KEY.findall(text)}
    assert {"run.error", "check.data_is_fresh.problem"} <= used
    assert used - catalogue().keys() == set()


def test_every_call_fills_its_placeholders():
    for key, given in literal_calls():
        # None stands for `**values`.
        assert None in given or placeholders(catalogue()[key]["en"]) <= given, key


def test_a_message_keeps_its_translation_inside_errors_and_other_messages():
    error = pickle.loads(pickle.dumps(RunlifeError(joined(["a.csv", message("file.empty")], ": "))))
    told = message("run.error", cause=message_of(error))
    assert told == "Error: a.csv: it is empty."
    assert translated(told, "ru") == "Ошибка: a.csv: в нём нет данных."


@pytest.mark.parametrize(
    ("key", "value", "english", "russian"),
    [
        ("run.summary.failures", 1234, "counted failures 1,234", "учитываемых отказов 1 234"),
        ("run.summary.mtbf", 1234.0, "MTBF 1,234 days", "МРП 1 234 сут"),
        ("run.summary.saifi", 1.5, "SAIFI 1.50", "SAIFI 1,50 ост./скв."),
    ],
)
def test_numbers_are_written_as_each_language_writes_them(key, value, english, russian):
    text = message(key, value=value)
    assert (text, translated(text, "ru")) == (english, russian)
