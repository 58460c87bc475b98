"""What must hold on every page of every report."""

import re
from itertools import combinations

import pytest

from pipeline.common.shipped import TEMPLATES_DIR
from pipeline.report.charts.canvas import LINE_HEIGHT, Canvas
from pipeline.report.context import Exhibit, open_context
from pipeline.report.sections import failures, fleet, indices, life, makers, outlook, risks, wells
from tests.report.fleets import (
    in_language,
    no_failures,
    ordinary,
    pulled_units_only,
    sixty_fields,
    three_wells,
)

every_report = pytest.mark.parametrize(
    ("records", "language"),
    [
        (ordinary, "en"),
        (ordinary, "ru"),
        (three_wells, "en"),
        (three_wells, "ru"),
        (no_failures, "ru"),
        (pulled_units_only, "en"),
        (sixty_fields, "ru"),
    ],
)


@every_report
def test_no_code_or_empty_value_is_printed(report, records, language):
    text = report(records, language).text
    assert re.findall(r"\b(?:nan|NaN|None|inf|null|True|False|unknown|[a-z]+_\w+)\b", text) == []


@every_report
def test_no_page_is_a_third_empty_and_all_text_is_in_the_shipped_font(report, records, language):
    pdf = report(records, language)
    assert max(pdf.empty_shares()[:-1]) < 1 / 3
    fonts = pdf.pdf.pages[1]["/Resources"]["/Font"].values()
    assert {font["/BaseFont"].split("+")[1].split("-")[0] for font in fonts} == {"Report"}


@every_report
def test_the_summary_takes_one_page_and_the_body_at_most_twelve(report, records, language):
    pdf = report(records, language).pdf
    sections = [mark for mark in pdf.outline if not isinstance(mark, list)]
    assert pdf.get_destination_page_number(sections[8]) < 12
    # What begins the second page is the next section, if anything.
    second = report(records, language).pages[1]
    assert not any(
        word in second for word in ("Recommended", "Рекомендация", "What the records lack")
    )


def test_the_russian_report_has_no_english_and_no_decimal_point(report):
    text = report(sixty_fields, "ru").text
    assert set(re.findall(r"\b[a-z]{3,}\b", text)) <= {"runlife", "register", "csv", "exp"}
    assert re.findall(r"(?<![\d.])\d+\.\d+(?![\d.])", text) == []


@pytest.mark.parametrize(
    ("records", "language"),
    [(ordinary, "en"), (ordinary, "ru"), (three_wells, "ru"), (sixty_fields, "ru")],
)
def test_no_label_overlaps_another_or_leaves_its_chart(records, language):
    build = records()
    given = [TEMPLATES_DIR], in_language(build, language), build.db, build.db
    context = open_context(*given, build.as_of.year, None, pytest.fail)
    sections = (fleet, indices, failures, life, risks, outlook, wells, makers)
    parts = [each.section(context) for each in sections]
    charts = list(charts_in(parts))
    assert len(charts) >= 2
    for chart in charts:
        boxes = [(label.text, *extent(label)) for label in chart.labels]
        for text, left, top, right, bottom in boxes:
            assert left >= 0 and right <= chart.width + 0.5, text
            assert top >= 0 and bottom <= chart.height + 0.5, text
        for one, other in combinations(boxes, 2):
            across = min(one[3], other[3]) - max(one[1], other[1])
            down = min(one[4], other[4]) - max(one[2], other[2])
            assert min(across, down) < 1.5, (one[0], other[0])


def charts_in(value):
    if isinstance(value, Canvas):
        yield value
    elif isinstance(value, Exhibit):
        yield value.chart
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from charts_in(each)


def extent(label):
    height = len(label.text.splitlines()) * LINE_HEIGHT
    return label.left, label.top, label.left + label.width, label.top + height
