"""Reading a rendered report back, and writing figures without the report's own formatting."""

import re

from pypdf import PdfReader

from tests.support import rows


class Report:
    def __init__(self, files):
        self.files, self.pdf = files, PdfReader(files[0])
        self.pages = [" ".join(page.extract_text().split()) for page in self.pdf.pages]
        self.text = " ".join(self.pages)

    def says(self, *phrases, page=None):
        """Whether the phrases follow one another directly. Readers of PDF disagree on spaces."""
        text = self.text if page is None else self.pages[page - 1]
        return _squeezed("".join(phrases)) in _squeezed(text)


def figure(value, language, places=0):
    text = f"{value:,.{places}f}"
    return text if language == "en" else text.replace(",", " ").replace(".", ",")


def percent(share, language, places=0):
    return figure(share * 100, language, places) + "%"


def indices(build, kind, start, key="all"):
    query = "from marts.reliability_indices where period_kind = ? and period_start = ? and key = ?"
    return rows(build, query, [kind, start, key])[0]


def _squeezed(text):
    return re.sub(r"\s+", "", text)
