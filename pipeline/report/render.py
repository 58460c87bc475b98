"""The yearly report with its annex, and the monthly brief, written into `reports/`."""

import re
import zlib
from datetime import date
from pathlib import Path

from pipeline.common.errors import RunlifeError
from pipeline.common.files import replacing
from pipeline.common.shipped import TEMPLATES_DIR
from pipeline.common.workspace import Workspace
from pipeline.report.annex import write_annex
from pipeline.report.context import ReportContext, open_context
from pipeline.report.pdf import html_to_pdf, load_weasyprint
from pipeline.report.sections import (
    brief,
    failures,
    fleet,
    indices,
    life,
    methods,
    outlook,
    risks,
    summary,
)
from pipeline.report.templating import fill
from pipeline.report.wording import plain
from pipeline.settings import Settings
from pipeline.warehouse.database import Connection, Row
from pipeline.warehouse.steps import Warn

_SECTIONS = {
    "summary": summary.section,
    "fleet": fleet.section,
    "indices": indices.section,
    "failures": failures.section,
    "life": life.section,
    "risks": risks.section,
    "outlook": outlook.section,
    "methods": methods.section,
}


def render_report(
    workspace: Workspace,
    settings: Settings,
    db: Connection,
    outlook: Connection,
    year: int,
    month: int | None = None,
    field: str | None = None,
    *,
    warn: Warn,
) -> list[Path]:
    """A year's PDF and annex, or a month's brief. `outlook` holds the forecasts as of its end."""
    load_weasyprint()
    report = open_context(_folders(workspace), settings, db, outlook, year, field, warn)
    parts: Row
    if month:
        template, name = "monthly.html", f"monthly-{year}-{month:02}"
        parts = {"brief": brief.section(report, date(year, month, 1))}
    else:
        template, name = "annual.html", f"annual-{year}"
        parts = {key: section(report) for key, section in _SECTIONS.items()}
        parts["sections"] = list(_SECTIONS)
    pdf = _pdf(workspace, settings, report, template, parts, warn)
    path = workspace.reports / _file_name(name, field, settings.language)
    annexes = [] if month else [path.with_suffix(".xlsx")]
    # The PDF takes its place only once the annex has, so a failure leaves no mismatched pair.
    with replacing(path) as draft:
        draft.write_bytes(pdf)
        for annex in annexes:
            write_annex(report, annex, _folders(workspace)[0], warn)
    return [path, *annexes]


def _folders(workspace: Workspace) -> list[Path]:
    return [workspace.root / "report_templates", TEMPLATES_DIR]


def _pdf(
    workspace: Workspace,
    settings: Settings,
    report: ReportContext,
    template: str,
    parts: Row,
    warn: Warn,
) -> bytes:
    words, logo = report.words, _logo(workspace, settings)
    values = {
        "language": words.language,
        "colours": report.colours,
        "company": plain(settings.company or "", 120),
        "field": report.field and words.member("field", report.field, 60),
        "has_logo": logo is not None,
        "is_synthetic": settings.report.synthetic,
        "build": report.published.row("meta.build"),
        "outlook_build": report.outlook.row("meta.build"),
    }
    html = fill(template, _folders(workspace), words, values | parts)
    return html_to_pdf(html, _folders(workspace), logo, warn)


def _logo(workspace: Workspace, settings: Settings) -> Path | None:
    if not settings.report.logo:
        return None
    path = workspace.root / Path(settings.report.logo).expanduser()
    if not path.is_file():
        raise RunlifeError(f"{workspace.settings_file}: `report.logo`: there is no file {path}.")
    return path


def _file_name(period: str, field: str | None, language: str) -> str:
    if field is None:
        return f"{period}-{language}.pdf"
    name = re.sub(r"[^\w-]+", "_", field)[:40]
    # Fields whose names differ only in what a file name cannot hold must not share a file.
    if name.replace("_", " ") != field:
        name += f"-{zlib.crc32(field.encode()):08x}"
    return f"{period}-{name}-{language}.pdf"
