"""What the pages show, against the hand count in records.py."""

import re
from datetime import date
from io import BytesIO

import openpyxl
import pytest
from scipy.stats import chi2

from pipeline.explore import queries
from pipeline.explore.cards import marked
from pipeline.explore.choice import Choice, address
from tests.cli import query
from tests.explore.records import FIELD, LAYER, ODD_LAYER, TEXT
from tests.explore.serving import cells, explorer

FAILURE = address("/failure", field="North", well="1", start="2025-01-01", stop="2025-04-11")
PAGES = [
    "/",
    address("/", by=LAYER, only=["manufacturer=Alder", f"field={FIELD}"]),
    address("/runs", only=f"{LAYER}={ODD_LAYER}"),
    "/failures?counted=1",
    address("/well", field=FIELD, well="1"),
    "/search?q=cable",
    "/status",
]


def text(page):
    return " ".join(page.xpath("string(//main)").split())


def test_the_first_page_is_by_field_over_the_last_year_and_offers_every_cut(site, root):
    page = site.page("/")
    low, high = (f"{2 * 720 / chi2.ppf(*at):,.0f}" for at in ((0.95, 4), (0.05, 2)))
    assert cells(page, "cut")[0] == ["North", "3", "720", "1", "720", low, high, "1"]
    offered = set(page.xpath("//select[@name = 'by']//option/@value"))
    assert {LAYER, *(row[0] for row in query(root, "describe core.runs"))} <= offered


def test_days_and_filters_narrow_the_figures(site):
    choice = {"by": "manufacturer", "from": "2025-04-01", "to": "2025-04-30", "only": "field=North"}
    rows = cells(site.page(address("/", **choice)), "cut")
    assert [row[:4] for row in rows] == [["Alder", "2", "40", "1"], ["Birch", "1", "10", "0"]]


def test_runs_with_no_value_are_a_row_of_their_own_and_can_be_chosen(site):
    page = site.page(address("/", by=LAYER))
    (link,) = page.xpath("//*[@id = 'cut']//a[. = 'Not stated']/@href")
    assert [row[:3] for row in cells(site.page(link), "cut")] == [["Not stated", "2", "360"]]


def test_a_filter_that_no_run_meets_is_not_taken_for_no_filter(site):
    assert "No run on record worked" in text(site.page("/?only=manufacturer=Oak"))


def test_a_cut_by_how_runs_ended_is_warned_of(site):
    assert "known only once a run has stopped" in text(site.page("/?by=cause"))
    assert "known only once" not in text(site.page("/?by=manufacturer"))


def test_every_count_leads_to_as_many_rows(site):
    page = site.page("/?by=manufacturer")
    counts = page.xpath(
        "//*[@id = 'cut']//td[position() = 2 or position() = 4]/a"
        " | //*[@id = 'components' or @id = 'causes']//td[position() > 1]/a"
    )
    assert len(counts) == 12
    for count in counts:
        assert len(site.page(count.get("href")).xpath("//tbody/tr")) == int(count.text)


@pytest.mark.parametrize("path", PAGES)
def test_each_table_downloads_and_its_sql_gives_the_same_rows(site, root, path):
    page = site.page(path)
    tools = page.xpath("//*[@class = 'tools'][a/@download]")
    assert tools
    for each in tools:
        shown = cells(page, each.get("id").removesuffix("-tools"))
        book = openpyxl.load_workbook(BytesIO(site.get(each.xpath("a[@download]/@href")[0]).body))
        assert book.worksheets[0].max_row - 1 == len(shown)
        assert len(query(root, each.xpath("string(.//pre)"))) == len(shown)


def test_a_download_has_numbers_as_numbers_and_text_as_text(site):
    body = site.get(address("/", by=LAYER, download="cut")).body
    rows = {row[0].value: row for row in openpyxl.load_workbook(BytesIO(body)).worksheets[0]}
    assert (rows[ODD_LAYER][0].data_type, rows[ODD_LAYER][2].value) == ("s", 365)


@pytest.mark.parametrize("path", [*PAGES, FAILURE, address("/search", q=FIELD)])
def test_users_text_makes_no_element_and_nothing_is_loaded_from_elsewhere(site, path):
    page = site.page(path)
    assert page.xpath("//script | //img") == []
    assert [to for to in page.xpath("//@href | //@src") if not re.match("/(?!/)|#|data:", to)] == []


def test_a_wells_card(site):
    page = site.page("/well?field=North&well=1")
    assert [row[:4] for row in cells(page, "well_runs")] == [
        ["21 Apr 2025", "—", "Running", "255"],
        ["1 Jan 2025", "11 Apr 2025", "Failed", "100"],
    ]
    assert "SN-772" in cells(page, "well_equipment")[0]
    assert [LAYER, "Upper"] in [row[1:3] for row in cells(page, "well_conditions")]
    assert re.search(r"Chance of failure in 90 days\s*\d+%", text(page))


def test_a_failures_card(site):
    page = site.page(FAILURE)
    assert page.xpath("string(//blockquote)") == TEXT
    assert "cable blown" in " ".join(page.xpath("//mark/text()"))
    facts = {name.text: name.getnext().text for name in page.xpath("//dt")}
    # A workover, and ten days at 10 tonnes and 2 a tonne.
    assert (facts["Failed part"], facts["Responsible party"], facts["Loss"]) == (
        "Cable",
        "Alder",
        "1,200",
    )
    assert page.xpath("//*[@class = 'source']/text()") == [
        "From acts.csv, row 2.",
        "From register.csv, row 2.",
    ]


def test_evidence_is_marked_whatever_stands_between_its_words():
    pieces = marked(
        "Клин  ЭЦН; износ опор, соли", "mode: клин ЭЦН; cause: износ соли; component: ЭЦН"
    )
    assert [piece for piece in pieces if piece[1]] == [
        ("Клин  ", ["mode"]),
        ("ЭЦН", ["mode", "component"]),
        ("износ", ["cause"]),
        ("соли", ["cause"]),
    ]


@pytest.mark.parametrize(
    ("words", "table", "count"),
    [
        ("скв. 2", "found_wells", 1),
        ("north 1", "found_wells", 1),
        ("sn-774", "found_runs", 1),
        ("ПРИЕМНАЯ клин", "found_acts", 1),
        ("клин cable", "found_acts", 0),
        (".*", "found_acts", 0),
        ("' or 1=1 --", "found_acts", 0),
    ],
)
def test_search(site, words, table, count):
    assert len(cells(site.page(address("/search", q=words)), table)) == count


def test_the_state_page_has_the_last_run_and_the_coverage(site):
    page = site.page("/status")
    assert re.search(r"Last run: .*published", text(page))
    assert ["North", "Register of runs", "1 Jan 2025", "31 Dec 2025"] in [
        row[:4] for row in cells(page, "coverage")
    ]


def test_a_long_table_has_pages_that_leave_no_row_out(demo):
    with explorer(demo) as site:
        link, seen = ["/failures?only=manufacturer=Aldervane"], []
        while link:
            page = site.page(link[0].partition("#")[0])
            seen += cells(page, "failures")
            link = page.xpath("//a[@rel = 'next']/@href")
    count = """select count(*) from core.runs where outcome = 'failed'
               and manufacturer = 'Aldervane' and year(stopped_at) = 2025"""
    assert len({tuple(row) for row in seen}) == len(seen) == query(demo, count)[0][0] > 50


def test_survival_sees_each_unit_only_at_its_ages_within_the_days(root):
    choice = Choice("field", date(2025, 4, 1), date(2025, 6, 30), (("manufacturer", "Alder"),))
    lives = queries.query("lives", choice.values, choice.clauses)
    # On 1 April each is 90 days old. North/1 fails at 100; the third fails only in July.
    assert query(root, lives.sql, lives.values) == [
        (FIELD, pytest.approx(90), pytest.approx(181), False),
        ("North", pytest.approx(90), pytest.approx(100), True),
        ("North", pytest.approx(90), pytest.approx(181), False),
    ]


def test_every_cut_has_a_page(site):
    for name in site.page("/").xpath("//select[@name = 'by']//option/@value"):
        rows = cells(site.page(address("/", by=name)), "cut")
        assert sum(int(row[3]) for row in rows) == 2, name
