"""What `run` and `status` print in a Russian workspace."""

import re

import pytest

from pipeline.common.workspace import Workspace, stated_language
from pipeline.run import status
from pipeline.run.lock import locked
from tests.cli import query, runlife

STOPPED_RUNS = "М-е,Скв.,Пуск,Остановка,Причина остановки\n" + "".join(
    f"Южное,{well},2023-11-01,2025-0{well}-10,Ъъъ\n" for well in range(1, 7)
)
# Paths, files and tables, columns, settings and commands, and the names that Russian keeps.
NAMES = re.compile(r"\S*\w[/.]\w\S*|\w+/|→ \w+|`[^`]*`|\[\w+\]|SAI[FD]I|runlife|inbox|Excel")


@pytest.fixture
def russian(root):
    (root / "runlife.toml").write_text('language = "ru"\n', "utf-8")
    return root


def told(*arguments):
    answer = runlife(*arguments)
    text = answer.err + answer.out
    assert re.findall("[A-Za-z]{2,}", NAMES.sub("", text)) == [], text
    return answer.status, text


def test_a_run_and_its_status_hold_no_english(russian):
    assert "сведений нет" in told("status", russian)[1]
    (russian / "inbox" / "register.csv").write_text(STOPPED_RUNS, "utf-8")
    settings = 'language = "ru"\n[field_observation_start]\n"Нет такого" = 2024-01-01'
    (russian / "runlife.toml").write_text(settings, "utf-8")
    exit_status, run = told("run", russian)
    assert exit_status == 0
    assert "2025 год: скважин в работе 5, учитываемых отказов 6" in run
    for text in (run, told("status", russian)[1]):
        assert "«Нет такого»" in text
        assert "«Ъъъ» — это отказ или плановый подъём?" in text
        assert "МРП занижен" in text


def test_a_failed_run_and_its_status_hold_no_english(russian):
    exit_status, text = told("run", russian, "--as-of", "2020-01-01")
    assert exit_status == 1
    assert "Ошибка: Дата расчёта 2020-01-01" in text
    assert "ошибкой: Дата расчёта 2020-01-01" in told("status", russian)[1]


def test_a_refusal_to_run_holds_no_english_and_keeps_its_exit_status(russian):
    assert told("run", russian, "--month", "9000-01")[0] == 2
    with locked(Workspace(russian)):
        assert told("run", russian)[0] == 1
    (russian / "workspace.json").write_text('{"format": 99}')
    assert told("status", russian)[0] == 1


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        ("workover_cots = 5", "параметра `workover_cots` не существует"),
        ("timezone = 'Москва'", "такого часового пояса нет"),
        ("company = Нефть", "берутся в кавычки"),
    ],
)
def test_broken_settings_are_told_in_their_language(root, mistake, words):
    (root / "runlife.toml").write_text(f'language = "ru"\n{mistake}', "utf-8")
    run, after = runlife("run", root), runlife("status", root)
    assert (run.status, after.status) == (1, 0)
    assert run.err.startswith("Ошибка: ")
    assert words in run.err
    assert words in after.out


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("language = ru", "ru"),
        ('# language = "ru"\nbroken', "en"),
        ('language = ["ru"]', "en"),
        ('[columns]\nlanguage = "ru"', "en"),
    ],
)
def test_the_language_is_english_unless_stated(tmp_path, text, language):
    (tmp_path / "runlife.toml").write_text(text)
    assert stated_language(tmp_path) == language


def test_the_macro_of_messages_is_not_published(russian):
    for _ in range(2):
        assert runlife("run", russian).status == 0
    assert query(russian, "from duckdb_functions() where function_name = 'message'") == []


def test_a_fault_of_our_own_ends_as_one_line(root, monkeypatch):
    def broken(*_):
        raise ValueError("first\nsecond")

    monkeypatch.setattr(status, "load_last_run", broken)
    answer = runlife("status", root)
    assert answer.status == 1
    assert answer.err == "Error: runlife met a fault of its own: ValueError: first.\n"
