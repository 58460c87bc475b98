import re
import tomllib
from datetime import date

import pytest

from pipeline.common.shipped import TEMPLATES_DIR
from pipeline.report.wording import Words
from pipeline.settings import Settings, each_setting
from pipeline.warehouse import dictionary

WORDS = {
    language: Words(language, [TEMPLATES_DIR], "RUB", warn=pytest.fail) for language in ("en", "ru")
}


def texts(language):
    def leaves(table, prefix):
        for key, value in table.items():
            yield from (
                leaves(value, f"{prefix}{key}.")
                if isinstance(value, dict)
                else [(prefix + key, value)]
            )

    files = (TEMPLATES_DIR / "wording" / language).glob("*.toml")
    found = [pair for file in files for pair in leaves(tomllib.loads(file.read_text("utf-8")), "")]
    return {key: text for key, text in found if not key.startswith("currency.")}


def test_both_languages_have_every_sentence_with_the_same_figures():
    names_of_figures = re.compile(r"\{(?:mtbf|failed_run|mtbp_in_brackets)(?::[^}]*)?\}")

    def figures(language):
        return {
            key: set(
                re.findall(
                    r"\{(\w+)(?::([^ ~}]+))?[ }]",
                    names_of_figures.sub("", text).replace(":lower", ""),
                )
            )
            for key, text in texts(language).items()
        }

    assert figures("ru") == figures("en")


def test_a_russian_noun_after_a_number_has_all_its_forms():
    forms = [
        found for text in texts("ru").values() for found in re.findall(r"\{[^}]*\|[^}]*\}", text)
    ]
    assert forms
    assert [found for found in forms if found.count("|") < 2 and ":gender" not in found] == []


@pytest.mark.parametrize(
    ("table", "column", "group"),
    [
        ("marts.data_quality", "issue", "issue"),
        ("marts.data_quality", "action", "treatment"),
        ("meta.source_files", "status", "file_status"),
        ("marts.restatements", "reason", "restated_reason"),
        ("marts.restatements", "index_name", "column"),
        ("marts.lifetime_fits", "law", "law"),
        ("marts.lifetime_fits", "law", "law_in_text"),
        ("marts.lifetime_fits", "law", "law_parameters"),
        ("marts.lifetime_summary", "fit_verdict", "life.view.fit"),
        ("marts.lifetime_summary", "hazard_verdict", "life.hazard"),
        ("marts.life_contrasts", "verdict", "life.repaired"),
        ("marts.failure_trend", "verdict", "indices.trend"),
        ("marts.risk_ranking", "loss_basis", "risks.losses.unit"),
        ("marts.watch_list", "reasons", "watch_reason"),
        ("marts.watch_list", "ranked_by", "outlook.watch.by"),
        ("marts.replacement_policy", "policy", "outlook.policy"),
        ("marts.replacement_policy", "reason", "policy_reason"),
    ],
)
def test_every_code_in_the_dictionary_has_its_wording(table, column, group):
    comment = next(
        each.comment for each in dictionary.tables()[table].columns if each.name == column
    )
    codes = re.findall(r"`(\w+)`", comment)
    assert codes
    assert [code for code in codes if not WORDS["en"].has(f"{group}.{code}")] == []


def test_every_setting_that_the_report_names_exists():
    assert set(WORDS["en"].names("setting")) <= {key for key, *_ in each_setting(Settings())}


@pytest.mark.parametrize(
    ("count", "expected"),
    [(1, "1 отказ"), (2, "2 отказа"), (5, "5 отказов"), (11, "11 отказов"), (21, "21 отказ"),
     (112, "112 отказов"), (1024, "1 024 отказа"), (0.96, "1 отказ")],
)  # fmt: skip
def test_russian_plurals_agree_with_the_number_as_printed(count, expected):
    assert (
        WORDS["ru"]("wells.failures", failures_in_year=count, year=2025).replace("\u00a0", " ")
        == f"{expected} в 2025 году"
    )


def test_a_fraction_takes_its_own_form():
    assert WORDS["ru"]("action.saves", events_saved=3.6).endswith("3,6\u00a0остановки в год")
    assert WORDS["en"]("action.saves", events_saved=1.0).endswith("1.0\u00a0stops a year")


@pytest.mark.parametrize(
    ("value", "style", "english", "russian"),
    [
        (2.675, "2", "2.68", "2,68"),
        (12345.6, "int", "12,346", "12 346"),
        (60829, "sig", "60,800", "60 800"),
        (-0.001, "2", "0.00", "0,00"),
        (-0.127, "+pct", "−13%", "−13 %"),
        (0.0004, "pct", "<1%", "<1 %"),
        (0.9996, "pct", ">99%", ">99 %"),
        (999_960, "money", "RUB 1.00m", "1,00 млн руб."),
        (1.424e9, "short", "1.42bn", "1,42 млрд"),
        (date(2025, 3, 8), "date", "8 March 2025", "8 марта 2025 г."),
        (None, "int", "—", "—"),
        (float("nan"), "2", "—", "—"),
    ],
)
def test_figures_are_written_as_each_language_does(value, style, english, russian):
    shown = [words.show(value, style).replace("\u00a0", " ") for words in WORDS.values()]
    assert shown == [english, russian]


def test_an_interval_drops_a_magnitude_only_where_both_ends_share_it():
    assert WORDS["en"].span(6.67e8, 8.41e8, "short") == "(667–841m)"
    assert WORDS["en"].span(6.67e8, 1.2e9, "short") == "(667m–1.20bn)"


def test_long_names_that_differ_in_their_ending_stay_apart():
    names = {WORDS["ru"].member("field", f"Западно-Верхнеколик-Еганское {n}", 22) for n in (1, 2)}
    assert [len(name) for name in names] == [22, 22]


def own_wording(folder, text, warn=pytest.fail):
    (folder / "wording" / "en").mkdir(parents=True)
    (folder / "wording" / "en" / "ours.toml").write_text(text, "utf-8")
    return Words("en", [folder, TEMPLATES_DIR], "KZT", warn=warn)


def test_a_workspace_replaces_single_sentences_and_names_its_currency(tmp_path):
    words = own_wording(tmp_path, 'section.risks = "Threats"\ncurrency.KZT = "₸"')
    assert (words("section.risks"), words("section.summary")) == ("Threats", "Summary")
    assert words.show(2e6, "money") == "₸\u00a02.00m"


@pytest.mark.parametrize(
    "text",
    ['section.risk = "x"', "section.risks = 5", "section.risks = x", 'section.risks = "{x}"'],
)
def test_a_slip_in_a_workspaces_wording_is_named_and_the_shipped_words_are_used(tmp_path, text):
    warnings = []
    words = own_wording(tmp_path, text, warnings.append)
    assert [words("section.risks"), words("section.risks")] == ["What it cost"] * 2
    assert ["ours.toml" in each for each in warnings] == [True]


def test_the_russian_wording_leaves_the_names_of_the_figures_to_the_setting():
    names = re.compile("МРП|СНО|ННО|[Мм]ежремонтн")
    assert [key for key, text in texts("ru").items() if names.search(text)] == []
