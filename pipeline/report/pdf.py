"""HTML to PDF. Rendering reads only the report's own assets, and no logged error passes."""

import io
import logging
import mimetypes
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote

from pipeline.common.errors import RunlifeError
from pipeline.common.parallel import garbage_collection_paused

# Pages refer to assets by relative addresses, which resolve under this one. It is never opened.
_BASE_URL = "file:///report_templates/"
_LOGO = "configured-logo"
_PANGO_MISSING = """\
The PDF needs Pango, a system library that could not be loaded. Install it, then run \
`runlife report`:
  Debian, Ubuntu:  sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  macOS:           brew install pango
  Windows:         in an MSYS2 shell, pacman -S mingw-w64-x86_64-pango; then set
                   WEASYPRINT_DLL_DIRECTORIES=C:\\msys64\\mingw64\\bin"""


def load_weasyprint() -> Any:
    try:
        # WeasyPrint prints advice of its own on standard output, which is for results.
        with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
            import weasyprint
    except OSError as error:
        raise RunlifeError(_PANGO_MISSING) from error
    return weasyprint


def html_to_pdf(html: str, folders: Sequence[Path], logo: Path | None) -> bytes:
    """Assets are looked for in `folders`, in order."""
    weasyprint = load_weasyprint()
    fetcher = weasyprint.URLFetcher(allowed_protocols=())
    refusals: list[str] = []

    def fetch(url: str, headers: object = None) -> Any:
        path = logo if url == _BASE_URL + _LOGO else _asset(url, folders)
        if path is None:
            refusals.append(
                f"{_shown(url)} is not a file in report_templates, and a report reads nothing else"
            )
            raise FileNotFoundError(url)
        kind = mimetypes.guess_type(path.name)[0] or "application/octet-stream"
        return weasyprint.urls.URLFetcherResponse(url, path.read_bytes(), {"Content-Type": kind})

    fetcher.fetch = fetch
    with (
        _logged_errors() as errors,
        garbage_collection_paused(),
        warnings.catch_warnings(action="ignore"),
    ):
        document = weasyprint.HTML(string=html, base_url=_BASE_URL, url_fetcher=fetcher)
        pdf: bytes = document.write_pdf()
    if logo and any(_LOGO in error for error in errors):
        raise RunlifeError(f"{logo} (`report.logo`) cannot be read as a PNG, JPEG or SVG picture.")
    # WeasyPrint only warns of a font that it could not fetch, so refusals are kept apart.
    if problems := refusals or errors:
        raise RunlifeError(
            f"The report was not written: {_shown(problems[0])}. Check `report.logo` and the "
            f"files in {folders[0]}."
        )
    return pdf


def _asset(url: str, folders: Sequence[Path]) -> Path | None:
    if not url.startswith(_BASE_URL):
        return None
    name = PurePosixPath(unquote(url.removeprefix(_BASE_URL)))
    for folder in folders:
        path = (folder / name).resolve()
        if path.is_relative_to(folder.resolve()) and path.is_file():
            return path
    return None


def _shown(text: str) -> str:
    return unquote(text.replace(_BASE_URL, ""))[:300]


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


@contextmanager
def _logged_errors() -> Iterator[list[str]]:
    """Collect WeasyPrint's errors, and keep its and fontTools' chatter from the terminal."""
    collector = _Collector()
    loggers = [logging.getLogger(name) for name in ("weasyprint", "fontTools")]
    before = [(logger.level, logger.propagate, logger.disabled) for logger in loggers]
    for logger in loggers:
        logger.addHandler(collector)
        logger.setLevel(logging.ERROR)
        logger.propagate = logger.disabled = False
    try:
        yield collector.messages
    finally:
        for logger, (level, propagate, disabled) in zip(loggers, before, strict=True):
            logger.removeHandler(collector)
            logger.setLevel(level)
            logger.propagate, logger.disabled = propagate, disabled
