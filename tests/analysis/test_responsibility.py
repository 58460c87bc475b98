"""Parties, warranty terms and claims, on failures few enough to count by hand."""

from datetime import date, timedelta

import pytest

from tests.support import make, rows, staged

START = date(2024, 6, 1)
UNIT = {"manufacturer": "Борец", "contractor": "КРС-Сервис", "shop": "ЦДНГ-1"}


def built(failures, settings=None, **prices):
    """Each failure is its age in days, its party, and what else its run has."""
    runs, acts = [], []
    for well, (days, party, *more) in enumerate(failures):
        stop = START + timedelta(days)
        run = UNIT | {"well": str(well), "oil_rate_tpd": 10} | dict(*more)
        runs += [run | {"started_at": START, "stopped_at": stop}]
        runs += [run | {"started_at": stop + timedelta(2)}]
        acts += [{"well": str(well), "occurred_at": stop, "responsible": party}]
    settings = {"responsibility": settings or {}, "observation_start": START} | prices
    build = staged(runs, acts, as_of="2025-12-31", settings=settings)
    return make(build, "marts.responsibility", "marts.claim_summary")


def log(build, columns):
    return build.db.execute(f"select {columns} from marts.failure_log order by well").fetchall()


def test_failures_warranty_and_loss_by_party():
    failures = [
        (300, "Борец"),
        (365, "ООО «БОРЕЦ»"),
        (366, "борец"),
        (250, "Геология"),
        (400, None),
    ]
    build = built(failures, oil_margin_per_tonne=100, workover_cost=5000)
    query = """select responsible, failures, warranty_failures, loss, claimable_cost
               from marts.responsibility where year = 2025 and level = 'company' order by 1"""
    # Two days down at 10 tonnes and 100 a tonne, and a workover.
    assert build.db.execute(query).fetchall() == [
        ("unknown", 1, 0, 7000, None),
        ("Борец", 3, 2, 21000, 10000),
        ("Геология", 1, 1, 7000, None),
    ]
    levels = "select level, sum(failures) from marts.responsibility group by all order by 1"
    assert build.db.execute(levels).fetchall() == [("company", 5), ("field", 5), ("shop", 5)]


def test_a_failure_that_mtbf_leaves_out_is_still_somebodys():
    build = built([(1, "Подрядчик")])
    assert log(build, "is_counted, claim, guarantor") == [(False, "claimable", "КРС-Сервис")]
    assert build.value("select failures from marts.responsibility where level = 'company'") == 1


@pytest.mark.parametrize(
    ("party", "more", "term"),
    [
        ("Борец", {}, 540),
        ("Завод-изготовитель", {}, 540),
        ("Завод", {"manufacturer": "Алмаз"}, 365),
        ("КРС-Сервис", {}, 90),
        ("подрядчик ТКРС", {}, 90),
        ("Подрядчик", {"contractor": "Другой"}, 365),
        ("Рембаза", {"repair_shop": "База 1"}, 180),
        (None, {}, 540),
        (None, {"repair_shop": "База 1"}, 180),
    ],
)
def test_the_term_is_that_of_the_party_at_fault(party, more, term):
    terms = {"БОРЕЦ": 540, "КРС-Сервис": 90, "База 1": 180}
    build = built([(term, party, more), (term + 1, party, more)], {"warranty_terms": terms})
    assert log(build, "warranty_days, is_warranty") == [(term, True), (term, False)]


def test_a_firm_that_the_act_names_is_not_taken_for_the_runs_own():
    parties = ["Сервисная компания", "Сервисная компания «Север»"]
    build = built([(250, party, {"repair_shop": "База 1"}) for party in parties])
    assert log(build, "guarantor") == [("База 1",), (parties[1],)]


def test_only_a_suppliers_failure_is_claimed_and_an_unknown_name_is_left_open():
    parties = ["Борец", "цех № 1", "Reservoir", "не установлен", "Энергонефть", "Repair shop"]
    build = built([(250, party) for party in parties])
    assert log(build, "responsible, claim") == [
        ("Борец", "claimable"),
        ("ЦДНГ-1", "own"),
        ("Reservoir", "own"),
        ("не установлен", "no_party"),
        ("Энергонефть", "unsure"),
        ("Repair shop", "claimable"),
    ]
    query = "from marts.claim_summary where period_kind = 'year' and level = 'company'"
    (year,) = rows(build, query)
    counts = ("claimable_failures", "warranty_own", "warranty_without_party", "warranty_unsure")
    assert [year[name] for name in counts] == [2, 2, 1, 1]


def test_aliases_and_kinds_of_the_settings():
    settings = {"aliases": {"БЦ": "Борец", "ЭН": "Энергонефть"}, "kinds": {"Энергонефть": "shop"}}
    build = built([(250, "бц"), (250, "ЭН"), (250, "энергонефть")], settings)
    assert log(build, "responsible, claim") == [
        ("Борец", "claimable"),
        ("Энергонефть", "own"),
        ("Энергонефть", "own"),
    ]


def test_a_term_for_a_name_that_no_record_has_is_named():
    assert built([(250, "Борец")], {"warranty_terms": {"Борец": 540}}).warnings == []
    (warning,) = built([(250, "Борец")], {"warranty_terms": {"Борис": 540}}).warnings
    assert "Борис" in warning


@pytest.mark.parametrize(
    ("party", "claim", "guarantor"),
    [
        ("Не по вине завода", "no_party", None),
        ("Not vendor fault", "no_party", None),
        ("Вина подрядчика не подтверждена", "no_party", None),
        ("Поставщик электроэнергии", "unsure", None),
        ("Завод (предварительно)", "unsure", None),
        ("Борец 50%, ЦДНГ 50%", "unsure", None),
        ("ЦДНГ / Подрядчик", "unsure", None),
        ("ЦДНГ, геология", "own", None),
        ("Геология (мехпримеси)", "own", None),
        ("Завод Борец", "claimable", "Борец"),
        ("Борец (завод)", "claimable", "Борец"),
        ("Борец Co.", "claimable", "Борец"),
        ("Алмаз", "claimable", "Алмаз"),
    ],
)
def test_nothing_is_claimed_on_a_guess(party, claim, guarantor):
    # Past the usual term, and within those of the two suppliers.
    build = built([(400, party), (9, "Алмаз")], {"warranty_terms": {"Борец": 540, "Алмаз": 450}})
    assert log(build, "claim, guarantor")[0] == (claim, guarantor)


def test_the_latest_act_to_name_a_party_decides():
    run = UNIT | {"well": "1", "started_at": "2025-01-01", "stopped_at": "2025-03-01"}
    verdicts = {"2025-03-01": "Завод", "2025-03-02": "ЦДНГ-1", "2025-03-03": None}
    acts = [{"well": "1", "occurred_at": day, "responsible": by} for day, by in verdicts.items()]
    build = make(staged([run], acts, as_of="2025-03-31"), "marts.failure_log")
    assert log(build, "responsible, claim") == [("ЦДНГ-1", "own")]
