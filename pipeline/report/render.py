"""The yearly report and the monthly brief, with their annexes, written into `reports/`."""

import re
import zlib
from datetime import date
from pathlib import Path

from pipeline.common.errors import RunlifeError
from pipeline.common.files import replacing
from pipeline.common.workspace import Workspace
from pipeline.report.annex import write_annex
from pipeline.report.context import ReportContext, open_context, template_folders
from pipeline.report.pdf import html_to_pdf, load_weasyprint
from pipeline.report.sections import (
    brief,
    failures,
    fleet,
    indices,
    life,
    makers,
    methods,
    outlook,
    plan,
    responsibility,
    risks,
    summary,
    wells,
)
from pipeline.report.templating import fill
from pipeline.report.wording import plain
from pipeline.settings import Settings
from pipeline.warehouse.database import Connection, Row
from pipeline.warehouse.steps import Warn

# The body follows the questions of a production meeting. The appendix is for the engineer.
_BODY = {
    "summary": summary.section,
    "plan": plan.section,
    "failures": failures.section,
    "responsibility": responsibility.section,
    "wells": wells.section,
    "makers": makers.section,
    "risks": risks.section,
    "outlook": outlook.section,
}
_APPENDIX = {
    "indices": indices.section,
    "life": life.section,
    # It shows the rest of what `risks` and `outlook` hold.
    "models": lambda _: {},
    "fleet": fleet.section,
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
    shop: str | None = None,
    warn: Warn,
) -> list[Path]:
    """The PDF, and its annex if it has one. `outlook` holds the forecasts as of its end."""
    load_weasyprint()
    folders = template_folders(workspace)
    report = open_context(folders, settings, db, outlook, year, field, warn, shop)
    name = f"monthly-{year}-{month:02}" if month else f"annual-{year}"
    path = workspace.reports / _file_name(name, shop, field, settings.language)
    annex = path.with_suffix(".xlsx")
    parts: Row
    if month:
        parts = {"brief": brief.section(report, date(year, month, 1)), "annex_name": annex.name}
        has_annex = brief.needs_annex(parts["brief"])
        report.words.replace(["excerpt.in_annex"], "excerpt.plain")
    else:
        sections, has_annex = _BODY | _APPENDIX, True
        parts = {key: section(report) for key, section in sections.items()}
        parts |= {"sections": list(sections), "appendix": list(_APPENDIX)}
    pdf = _pdf(workspace, settings, report, "monthly.html" if month else "annual.html", parts, warn)
    # The PDF takes its place only once the annex has, so a failure leaves no mismatched pair.
    with replacing(path) as draft:
        draft.write_bytes(pdf)
        if has_annex:
            write_annex(report, annex, folders[0], warn, month)
        else:
            annex.unlink(missing_ok=True)
    return [path, annex] if has_annex else [path]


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
        "shop": report.shop and words.member("shop", report.shop, 60),
        "has_logo": logo is not None,
        "is_synthetic": settings.report.synthetic,
        "build": report.published.row("meta.build"),
        "outlook_build": report.outlook.row("meta.build"),
    }
    html = fill(template, template_folders(workspace), words, values | parts, warn)
    return html_to_pdf(html, template_folders(workspace), logo, warn)


def _logo(workspace: Workspace, settings: Settings) -> Path | None:
    if not settings.report.logo:
        return None
    path = workspace.root / Path(settings.report.logo).expanduser()
    if not path.is_file():
        raise RunlifeError(f"{workspace.settings_file}: `report.logo`: there is no file {path}.")
    return path


def _file_name(period: str, shop: str | None, field: str | None, language: str) -> str:
    scope = [*(["shop", shop] if shop else []), *([field] if field else [])]
    return "-".join([period, *map(_safe_name, scope), language]) + ".pdf"


def _safe_name(text: str) -> str:
    name = re.sub(r"[^\w-]+", "_", text)[:40]
    # Names that differ only in what a file name cannot hold must not share a file.
    return name if name.replace("_", " ") == text else f"{name}-{zlib.crc32(text.encode()):08x}"
