"""Coverage, open questions and the last run."""

from datetime import date

from starlette.datastructures import QueryParams

from pipeline.common.messages import translated
from pipeline.explore.page import Page
from pipeline.explore.queries import query
from pipeline.explore.site import Site
from pipeline.explore.tables import Table
from pipeline.report.context import ReportContext
from pipeline.report.sections import coverage
from pipeline.run.status import run_status
from pipeline.warehouse.database import Connection


def state(site: Site, report: ReportContext, given: QueryParams) -> Page:
    tables = {name: Table(query(name, {})) for name in ("questions", "coverage")}
    return Page(
        "state.html",
        tables,
        lambda _: {"lines": status(site, report.published.db), "chart": coverage.exhibit(report)},
    )


def status(site: Site, db: Connection | None) -> list[str]:
    lines = run_status(site.workspace, db, date.today())
    return [translated(line, site.settings.language) for line in lines]
