"""Precedence of review, columns and text, and what is learned from them."""

import numpy as np
import pytest

from tests.support import make, offenders, rows, staged

RUN = [{"started_at": "2020-01-01"}]


def labelled(acts, **options):
    acts = [{"occurred_at": "2021-01-01"} | act for act in acts]
    return make(staged(RUN, acts, labelled=False, **options), "staging.act_labels")


def labels_of(build, *columns):
    query = f"select {', '.join(columns)} from staging.act_labels order by act_id"
    return build.db.execute(query).fetchall()


def model_of(build, axis):
    return rows(build, "from meta.label_models where axis = ?", [axis])[0]


def test_a_review_overrules_a_column_and_a_column_the_text():
    text = {"description": "Клин насоса, соли"}
    build = labelled(
        [text, text | {"cause_text": "Мехпримеси"}, text | {"cause_text": "Мехпримеси"}],
        review_decisions=[{"act_key": "3", "cause": "Wax and asphaltenes"}],
    )
    assert labels_of(build, "component", "cause", "label_source") == [
        ("pump", "scale", "text"),
        ("pump", "solids", "column"),
        ("pump", "wax", "review"),
    ]
    assert [bool(text) for (text,) in labels_of(build, "contradiction")] == [False, True, False]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"component_text": "Удлинитель"}, ("cable", "unknown", "unknown")),
        ({"component_text": "НКТ", "mode_text": "low_flow"}, ("tubing", "low_flow", "unknown")),
        ({"cause_text": "Hole in tubing, corrosion"}, ("tubing", "low_flow", "corrosion")),
        ({"cause_text": "п. 4.2", "description": "Клин ЭЦН, песок"}, ("pump", "seized", "solids")),
    ],
)
def test_columns_are_read_in_the_operators_own_wording(cells, expected):
    assert labels_of(labelled([cells]), "component", "mode", "cause") == [expected]


def test_only_a_column_that_the_text_does_not_bear_out_is_flagged():
    build = labelled(
        [
            {"description": "ПЭД в норме, R=0", "component_text": "ПЭД"},
            {"description": "Нет подачи, слом вала ЭЦН", "mode_text": "Нет подачи"},
        ]
    )
    assert offenders(build, "columns_contradict_text") == [
        "acts.csv, row 2: the component column says motor (ПЭД), "
        "but the text calls that part healthy"
    ]


def test_a_decision_that_cannot_be_used_is_reported_and_the_rest_holds():
    source = {"source_file": "review.xlsx", "source_sheet": "", "source_row": 2}
    build = labelled(
        [{"description": "R=0"}],
        review_decisions=[
            {"act_key": "1", "component": "cable", "cause": "scael"} | source,
            {"act_key": "gone", "component": "cable"} | source | {"source_row": 3},
        ],
    )
    assert labels_of(build, "component", "cause") == [("cable", "unknown")]
    misspelt, withdrawn = offenders(build, "review_decisions_are_usable")
    assert 'row 2: review_cause is "scael"' in misspelt
    assert 'The nearest is "scale"' in misspelt
    assert "row 3" in withdrawn
    assert "No act has this key" in withdrawn


def house_style(count, truthful=True):
    """Acts in words that no lexicon has, labelled in a column."""
    rng = np.random.default_rng(0)
    slang = {"cable": "шнурок квакнул", "pump": "вертушка хрюкнула", "motor": "бочонок мяукнул"}
    return [
        {
            "description": f"{slang[part]} на {number} заходе",
            "component_text": part if truthful else str(rng.choice(list(slang))),
        }
        for number, part in enumerate(map(str, rng.choice(list(slang), count)))
    ]


OPEN_ACTS = [
    {"description": "опять вертушка хрюкнула"},
    {"description": "журнал утерян"},
    {"description": "вертушка хрюкнула, пробой кабеля"},
]


def test_a_model_fills_only_what_the_rules_leave_open_and_it_is_sure_of():
    build = labelled(OPEN_ACTS + house_style(120))
    assert labels_of(build, "component", "label_source")[:3] == [
        ("pump", "model"),
        ("unknown", "text"),
        ("cable", "text"),
    ]
    model = model_of(build, "component")
    assert (model["status"], model["examples"], model["filled_acts"]) == ("used", 120, 1)
    assert model["cv_precision"] == 1


@pytest.mark.parametrize(
    ("acts", "settings", "status"),
    [
        (house_style(120, truthful=False), {}, "imprecise"),
        (house_style(30), {}, "too_few_examples"),
        (house_style(120), {"classification": {"learn": False}}, "off"),
    ],
)
def test_a_model_that_has_not_earned_it_fills_nothing(acts, settings, status):
    build = labelled(OPEN_ACTS + acts, settings=settings)
    assert labels_of(build, "component")[0] == ("unknown",)
    assert model_of(build, "component")["status"] == status


def test_no_acts_give_empty_tables():
    build = make(staged(RUN, labelled=False), "staging.act_labels", "staging.stop_labels")
    assert labels_of(build, "component") == []
    assert model_of(build, "cause")["status"] == "too_few_examples"
