"""Logos, colours and templates of a workspace's own, and what rendering refuses to read."""

import base64
import builtins
import io
import mimetypes

import pytest
from PIL import Image

from pipeline.common.errors import RunlifeError
from pipeline.common.workspace import Workspace
from pipeline.report.render import render_report
from pipeline.settings.report import ReportSettings
from tests.report.fleets import no_failures
from tests.report.reading import Report


def render(root, template=None, warn=pytest.fail, **options):
    build = no_failures()
    if template:
        (root / "report_templates").mkdir()
        (root / "report_templates" / "monthly.html").write_text(template, "utf-8")
    settings = build.settings.model_copy(update={"report": ReportSettings(**options)})
    return Report(render_report(Workspace(root), settings, build.db, build.db, 2025, 12, warn=warn))


def test_the_logo_and_the_colour_are_used(tmp_path):
    Image.new("RGB", (60, 20), "red").save(tmp_path / "our logo.png")
    page = render(tmp_path, logo="our logo.png", colour="#336600").pdf.pages[0]
    assert [each.image.size for each in page.images] == [(60, 20)]
    assert b"0.2 0.4 0 rg" in page.get_contents().get_data()


def test_a_logo_that_is_missing_or_no_picture_fails_the_render(tmp_path):
    with pytest.raises(RunlifeError, match=r"report\.logo.*no file"):
        render(tmp_path, logo="logo.png")
    (tmp_path / "logo.png").write_text("not a picture")
    with pytest.raises(RunlifeError, match=r"logo\.png .* cannot be read"):
        render(tmp_path, logo="logo.png")
    assert not (tmp_path / "reports").exists()


def test_an_svg_logo_may_embed_a_picture(tmp_path):
    Image.new("RGB", (60, 20), "red").save(picture := io.BytesIO(), "png")
    data = base64.b64encode(picture.getvalue()).decode()
    (tmp_path / "logo.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="60" height="20"><image width="60" '
        f'height="20" href="data:image/png;base64,{data}"/>'
        "</svg>"
    )
    page = render(tmp_path, logo="logo.svg").pdf.pages[0]
    assert [each.image.size for each in page.images] == [(60, 20)]


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8-sig", "utf-16"])
def test_a_style_sheet_in_any_of_notepads_encodings_whatever_the_registry_says(
    tmp_path, monkeypatch, encoding
):
    monkeypatch.setitem(mimetypes.types_map, ".css", "text/plain")
    monkeypatch.setattr(mimetypes, "guess_type", lambda *_, **__: ("text/plain", None))
    (tmp_path / "report_templates").mkdir()
    style = 'h1::after { content: " Для служебного пользования" }'
    (tmp_path / "report_templates" / "custom.css").write_text(style, encoding)
    assert render(tmp_path).says("Для служебного пользования")


def test_a_character_that_no_font_has_is_named(tmp_path):
    warnings = []
    render(tmp_path, "<p>Well \U0010fffd</p>", warnings.append)
    assert ["U+10FFFD" in each for each in warnings] == [True]


@pytest.mark.parametrize("name", ["ours.ttf", "ours.woff", "ours.woff2"])
def test_a_damaged_font_is_named(tmp_path, name):
    warnings, face = [], f"@font-face {{ font-family: X; src: url({name}) }}"
    (tmp_path / "report_templates").mkdir()
    (tmp_path / "report_templates" / name).write_bytes(b"wOF2 and no more")
    style = face + " h1 { font-family: X }"
    (tmp_path / "report_templates" / "custom.css").write_text(style)
    assert render(tmp_path, warn=warnings.append).says("December 2025")
    assert [name in each for each in warnings] == [True]


def test_a_workspaces_template_replaces_the_shipped_one(tmp_path):
    assert render(tmp_path, "<p>Ours: {{ brief.month.wells_served|shown }}</p>").text == "Ours: 5"


@pytest.mark.parametrize("slip", ["{{ brief.no_such_thing }}", "{% if %}", "{{ 1 / 0 }}"])
def test_a_template_with_a_slip_is_named_and_the_shipped_one_is_used(tmp_path, slip):
    warnings = []
    assert render(tmp_path, f"<p>\n{slip}</p>", warnings.append).says("Monthly brief")
    assert ["monthly.html, line 2" in each for each in warnings] == [True]


def test_only_the_template_at_fault_is_passed_over(tmp_path):
    own, warnings = tmp_path / "report_templates", []
    own.mkdir()
    (own / "parts.html").write_text("{# It has lost its macros. #}")
    (own / "monthly.html").write_text('Ours {% include "sections/commission.html" %}')
    assert render(tmp_path, warn=warnings.append).says("Ours", "Run life against plan")
    assert ["parts.html" in each for each in warnings] == [True]


@pytest.mark.parametrize(
    "markup",
    [
        '<img src="{uri}">',
        '<img src="../outside.png">',
        '<img src="%2e%2e/outside.png">',
        '<link rel="attachment" href="{uri}">',
        "<style>@font-face {{ font-family: X; src: url({uri}) }}</style>",
    ],
)
def test_a_file_outside_the_templates_is_not_read(tmp_path, markup):
    Image.new("RGB", (9, 9)).save(tmp_path / "outside.png")
    with pytest.raises(RunlifeError, match="reads nothing else"):
        render(tmp_path, markup.format(uri=(tmp_path / "outside.png").as_uri()))


def test_an_error_that_weasyprint_only_logs_fails_the_render(tmp_path):
    with pytest.raises(RunlifeError, match="nowhere"):
        render(tmp_path, '<a href="#nowhere">link</a>')


def test_without_pango_the_error_says_what_to_install(tmp_path, monkeypatch):
    real_import = builtins.__import__

    def import_without_pango(name, *arguments, **options):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *arguments, **options)

    no_failures()
    monkeypatch.setattr(builtins, "__import__", import_without_pango)
    with pytest.raises(RunlifeError, match=r"(?s)apt install.*brew install.*Windows"):
        render(tmp_path)
