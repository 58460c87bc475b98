"""HTML to PDF. Rendering reads only the report's own assets, and no logged error passes."""

import io
import logging
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote

from fontTools.ttLib import TTFont

from pipeline.common.errors import RunlifeError
from pipeline.common.files import read_edited_text
from pipeline.common.messages import message
from pipeline.common.parallel import garbage_collection_paused
from pipeline.common.shipped import TEMPLATES_DIR
from pipeline.warehouse.steps import Warn

# Pages refer to assets by relative addresses, which resolve under this one. It is never opened.
_BASE_URL = "file:///report_templates/"
_LOGO = "configured-logo"
# Not from `mimetypes`, which on Windows believes the registry. Other pictures are told by content.
_KINDS = {".css": "text/css", ".svg": "image/svg+xml"}
_FONTS = (".ttf", ".otf", ".woff", ".woff2")
_MISSING_GLYPH = re.compile(r"\.notdef glyph.*\(U\+([0-9A-F]+)\)")
_MOST_LETTERS = 12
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


def html_to_pdf(html: str, folders: Sequence[Path], logo: Path | None, warn: Warn) -> bytes:
    """Assets are looked for in `folders`, in order."""
    weasyprint = load_weasyprint()
    fetcher = weasyprint.URLFetcher(allowed_protocols=("data",))
    fetch_embedded = fetcher.fetch
    refusals: list[str] = []

    def fetch(url: str, headers: object = None) -> Any:
        if url.lower().startswith("data:"):
            return fetch_embedded(url)
        path = logo if url == _BASE_URL + _LOGO else _asset(url, folders)
        if path is None:
            refusals.append(
                f"{_shown(url)} is not a file in report_templates, and a report reads nothing else"
            )
            raise FileNotFoundError(url)
        kind = _KINDS.get(path.suffix.lower(), "application/octet-stream")
        content = _content(path, warn)
        return weasyprint.urls.URLFetcherResponse(url, content, {"Content-Type": kind})

    fetcher.fetch = fetch
    with _logged() as log, garbage_collection_paused(), warnings.catch_warnings(action="ignore"):
        document = weasyprint.HTML(string=html, base_url=_BASE_URL, url_fetcher=fetcher)
        pdf: bytes = document.write_pdf()
    errors = [each.getMessage() for each in log if each.levelno >= logging.ERROR]
    if logo and any(_LOGO in error for error in errors):
        raise RunlifeError(f"{logo} (`report.logo`) cannot be read as a PNG, JPEG or SVG picture.")
    # WeasyPrint only warns of a font that it could not fetch, so refusals are kept apart.
    if problems := refusals or errors:
        raise RunlifeError(
            f"The report was not written: {_shown(problems[0])}. Check `report.logo` and the "
            f"files in {folders[0]}."
        )
    if codes := _MISSING_GLYPH.findall("\n".join(each.getMessage() for each in log)):
        letters = [f"{chr(int(code, 16))} (U+{code})" for code in dict.fromkeys(codes)]
        warn(message("report.missing_glyphs", letters=", ".join(letters[:_MOST_LETTERS])))
    return pdf


def _content(path: Path, warn: Warn) -> bytes | str:
    content = path.read_bytes()
    # A declared encoding is for WeasyPrint to follow.
    if path.suffix.lower() == ".css" and not content.startswith(b"@charset"):
        return read_edited_text(path)
    if path.suffix.lower() in _FONTS and not path.is_relative_to(TEMPLATES_DIR.resolve()):
        try:
            TTFont(io.BytesIO(content)).getBestCmap()
        except Exception:  # Damage shows as almost any error.
            warn(message("report.damaged_font", path=path))
            return b""
    return content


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
        super().__init__()
        self.records: list[logging.LogRecord] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.records.append(record)


@contextmanager
def _logged() -> Iterator[list[logging.LogRecord]]:
    """Collect what WeasyPrint and fontTools log, and keep it from the terminal."""
    collector = _Collector()
    loggers = [logging.getLogger(name) for name in ("weasyprint", "fontTools")]
    before = [(logger.level, logger.propagate, logger.disabled) for logger in loggers]
    for logger in loggers:
        logger.addHandler(collector)
        logger.setLevel(logging.WARNING)
        logger.propagate = logger.disabled = False
    try:
        yield collector.records
    finally:
        for logger, (level, propagate, disabled) in zip(loggers, before, strict=True):
            logger.removeHandler(collector)
            logger.setLevel(level)
            logger.propagate, logger.disabled = propagate, disabled
