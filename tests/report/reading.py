"""Reading a rendered report back, and writing figures without the report's own formatting."""

import re

import pandas as pd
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

    def sheet(self, name):
        """Of the annex."""
        return pd.read_excel(self.files[1], name, engine="calamine")

    def empty_shares(self):
        """How much of each page's height is blank between its last words and its footer."""
        return [_empty_share(page) for page in self.pdf.pages]


def _empty_share(page):
    heights = []

    def note(text, on_page, of_text, *_):
        if text.strip():
            heights.append(of_text[5] * on_page[3] + on_page[5])

    page.extract_text(visitor_text=note)
    bottom_margin = 54
    lowest = min(height for height in heights if height > bottom_margin)
    return (lowest - bottom_margin) / float(page.mediabox.height)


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
