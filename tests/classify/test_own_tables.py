"""A workspace's own taxonomy, lexicon, signs, parts and short forms."""

import shutil

import pytest

from pipeline.classify.batch import label_all
from pipeline.classify.labels import Act, Labeller
from pipeline.common.code_lists import CodeLists
from pipeline.common.errors import RunlifeError
from pipeline.common.shipped import DATA_DIR
from pipeline.common.workspace import Workspace

HEADERS = {
    "lexicon": "kind,code,phrases",
    "parts": "parts,assemblies",
    "short_forms": "word,short_forms",
    "signs": "signs,parts,blame,component,mode,cause",
    "taxonomy": "axis,code,name_en,name_ru,branch,category,cause_group,origin,onset,depth",
}


@pytest.fixture
def few_shipped_words(tmp_path_factory, monkeypatch):
    """Compiling the whole shipped lexicon for each mistake would only take time."""
    folder = tmp_path_factory.mktemp("shipped")
    shutil.copy(DATA_DIR / "taxonomy.csv", folder)
    (folder / "lexicon.csv").write_text(f"{HEADERS['lexicon']}\ndamage,burnt,burnt\nword,low,low\n")
    (folder / "signs.csv").write_text(f"{HEADERS['signs']}\nburnt,any,3\n")
    for name in ("parts", "short_forms"):
        (folder / f"{name}.csv").write_text(HEADERS[name])
    monkeypatch.setattr("pipeline.common.code_lists.DATA_DIR", folder)


def labeller_with(root, encoding="utf-8", **tables):
    (root / "data").mkdir()
    for name, lines in tables.items():
        (root / "data" / f"{name}.csv").write_text(f"{HEADERS[name]}\n{lines}\n", encoding)
    return Labeller(Workspace(root).code_lists)


def test_own_words_add_to_the_shipped_ones_and_take_endings(tmp_path):
    labeller = labeller_with(tmp_path, "cp1251", lexicon="component,protector,бочонок | бочка")
    assert labeller.label(Act("Течь бочки, R=0"))[:2] == ("protector", "insulation_drop")


def test_an_own_meaning_replaces_the_shipped_one(tmp_path):
    assert label_all([Act("Отказ КС")], CodeLists())["component"].to_pylist() == ["tubing"]
    labeller = labeller_with(tmp_path, lexicon="component,cable.splice,КС")
    assert labeller.label(Act("Отказ КС")).component == "cable"


def test_own_shorthand_works_in_every_phrase_of_its_word(tmp_path):
    labeller = labeller_with(tmp_path, short_forms="подача,пдч\nстарение,ст.")
    assert labeller.label(Act("Срыв пдч")).mode == "low_flow"
    assert labeller.label(Act("Ест. ст. изоляции")).cause == "insulation_ageing"


def test_an_own_part_goes_to_whichever_of_its_assemblies_is_named(tmp_path):
    labeller = labeller_with(tmp_path, lexicon="detail,pump.gizmo,gizmo", parts="gizmo,pump motor")
    texts = ("Gizmo cracked", "Motor opened, gizmo cracked", "Cable pulled, gizmo cracked")
    assert [labeller.label(Act(text)).component for text in texts] == ["pump", "motor", "pump"]


def test_a_new_cause_needs_no_code(tmp_path):
    labeller = labeller_with(
        tmp_path,
        taxonomy="cause,rodents,Rodents,Грызуны,,environment,technical,external,sudden,9",
        lexicon="damage,gnawed,gnaw*",
        signs="gnawed,cable,4,,insulation_drop,rodents",
    )
    labels = labeller.label(Act("Cable gnawed"))
    assert labels[:4] == ("cable", "insulation_drop", "rodents", "sudden")
    assert labels.category == "environment"


@pytest.mark.parametrize(
    ("table", "line", "cause"),
    [
        ("lexicon", "part,cable,шнур", "kind is 'part'"),
        ("lexicon", "cause,skale,накипь", "code is 'skale'"),
        ("lexicon", "component,kable.splice,шнур", "component is 'kable'"),
        ("lexicon", "circumstance,crew,вахта", "code is 'crew'"),
        ("lexicon", "damage,,гнутый", "the code is blank"),
        ("lexicon", "cause,scale,с*", "cannot be read"),
        ("lexicon", "cause,scale,налет?", "needs a word"),
        ("lexicon", "mode,low_flow,low + debit", "must join two codes"),
        ("lexicon", "cause,scale,соль, накипь", "more cells"),
        ("signs", "burned,cable,3", "signs has 'burned'"),
        ("signs", "burnt,cable,11", "from 0 to 10"),
        ("signs", "burnt,cable,3,,grounded", "mode is 'grounded'"),
        ("parts", "widget,motor", "parts has 'widget'"),
        ("short_forms", "нет подачи,нп", "one word, in full"),
        ("short_forms", "подача,по да", "one word to a form"),
        ("taxonomy", "cause,Rats,Rats,Крысы", "small Latin letters"),
        ("taxonomy", "cause,rats,Rats,Крысы,,animals", "category is 'animals'"),
        ("taxonomy", "mode,noise,Noise,", "must both be given"),
    ],
)
@pytest.mark.usefixtures("few_shipped_words")
def test_a_mistake_is_reported_by_file_and_line(tmp_path, table, line, cause):
    with pytest.raises(RunlifeError, match=rf"{table}\.csv, line 3: .*{cause}"):
        labeller_with(tmp_path, **{table: f"# A comment counts as a line.\n{line}"})


@pytest.mark.usefixtures("few_shipped_words")
def test_one_phrase_cannot_have_two_meanings_in_one_file(tmp_path):
    with pytest.raises(RunlifeError, match=r"line 3: 'налет' has another meaning on line 2"):
        labeller_with(tmp_path, lexicon="cause,scale,налет\ncause,wax,налет")
