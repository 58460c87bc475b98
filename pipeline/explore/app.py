"""The routes, and what every answer has in common."""

from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path

from starlette.applications import Starlette
from starlette.datastructures import QueryParams
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route

from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message_of, translated
from pipeline.common.shipped import TEMPLATES_DIR
from pipeline.common.workspace import Workspace, stated_language
from pipeline.explore import cards, fleet, search, state
from pipeline.explore.choice import BadParameterError, address, read_number
from pipeline.explore.page import NotFoundError, Page
from pipeline.explore.site import Site, Sites
from pipeline.explore.tables import show, workbook
from pipeline.report.context import ReportContext
from pipeline.report.wording import plain

PageMaker = Callable[[Site, ReportContext, QueryParams], Page]

_CHOICE = ("by", "from", "to", "only")
_OF_A_TABLE = ("table", "page", "download")
# Each page, with the parameters that it takes.
_PAGES: dict[str, tuple[PageMaker, tuple[str, ...]]] = {
    "/": (fleet.fleet, _CHOICE),
    "/runs": (fleet.runs, _CHOICE),
    "/failures": (fleet.failures, (*_CHOICE, "counted")),
    "/well": (cards.well, ("field", "well")),
    "/failure": (cards.failure, ("field", "well", "start", "stop")),
    "/search": (search.search, ("q",)),
    "/status": (state.state, ()),
}
# The only files that are served.
_ASSETS = {
    "/style.css": (Path(__file__).parent / "templates" / "style.css", "text/css"),
    "/charts.css": (TEMPLATES_DIR / "charts.css", "text/css"),
    "/regular.woff": (TEMPLATES_DIR / "fonts" / "IBMPlexSans-Regular.woff", "font/woff"),
    "/semibold.woff": (TEMPLATES_DIR / "fonts" / "IBMPlexSans-SemiBold.woff", "font/woff"),
}
# No script runs, and nothing is loaded from elsewhere, whatever a page may come to hold.
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self' 'unsafe-inline'; "
    "font-src 'self'; img-src data:; form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def create_app(workspace: Workspace, port: int) -> Starlette:
    sites = Sites(workspace)
    names = ("127.0.0.1", "localhost")
    hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    async def guard(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
        # Another site's name can be made to point here, and its scripts could then read the pages.
        is_ours = request.headers.get("host", "").lower() in hosts
        response = await answer(request) if is_ours else PlainTextResponse("Unknown host.", 400)
        response.headers.update(_HEADERS)
        return response

    def no_such_page(request: Request, error: Exception) -> Response:
        site = sites.current()
        code = error.status_code if isinstance(error, HTTPException) else 404
        return _refusal(site, code, site.words("explore.no_such_page"))

    def unreadable(request: Request, error: Exception) -> Response:
        text = translated(message_of(error), stated_language(workspace.root))
        return PlainTextResponse(text, 500)

    routes = [Route(path, partial(_answer, sites, *page)) for path, page in _PAGES.items()]
    routes += [Route(path, partial(_asset, *asset)) for path, asset in _ASSETS.items()]
    return Starlette(
        routes=routes,
        middleware=[Middleware(BaseHTTPMiddleware, dispatch=guard)],
        exception_handlers={HTTPException: no_such_page, RunlifeError: unreadable},
    )


def _asset(path: Path, kind: str, request: Request) -> Response:
    return Response(path.read_bytes(), headers={"Cache-Control": "max-age=3600"}, media_type=kind)


def _answer(sites: Sites, make: PageMaker, known: tuple[str, ...], request: Request) -> Response:
    site, given = sites.current(), request.query_params
    if site.db is None:
        lines = state.status(site, None)
        return HTMLResponse(site.render("empty.html", root=site.workspace.root, lines=lines))
    try:
        if unknown := [name for name in given if name not in (*known, *_OF_A_TABLE)]:
            raise BadParameterError("unknown", unknown[0])
        with site.report() as report:
            return _page_or_download(site, report, make(site, report, given), request)
    except BadParameterError as error:
        said = {"name": plain(error.name, 60), "value": plain(error.value, 60)}
        return _refusal(site, 400, site.words(f"explore.bad.{error.reason}", said))
    except NotFoundError:
        return _refusal(site, 404, site.words("explore.not_found"))


def _page_or_download(site: Site, report: ReportContext, page: Page, request: Request) -> Response:
    given, db, words = request.query_params, report.published.db, site.words
    for parameter in ("table", "download"):
        if parameter in given and given[parameter] not in page.tables:
            raise BadParameterError("value", parameter, given[parameter])
    if name := given.get("download"):
        content = workbook(page.tables[name], db, words, words(f"explore.table.{name}"))
        disposition = f'attachment; filename="{name}.xlsx"'
        return Response(content, headers={"Content-Disposition": disposition}, media_type=_XLSX)
    number = read_number(given, "page", range(1, 10**6))
    shown = {
        name: show(table, db, words, number if name == given.get("table") else 1)
        for name, table in page.tables.items()
    }
    kept = {name: given.getlist(name) for name in given if name not in _OF_A_TABLE}
    here = partial(address, request.url.path, **kept)
    build = report.published.row("meta.build")
    html = site.render(page.template, tables=shown, here=here, build=build, **page.values(shown))
    return HTMLResponse(html, headers={"Cache-Control": "no-store"})


def _refusal(site: Site, code: int, text: str) -> Response:
    return HTMLResponse(site.render("refusal.html", text=text), code)
