"""A clean register and its acts, ways to save tables, and a workspace to drop them into."""

import csv
import io
import os
from contextlib import suppress
from datetime import datetime
from functools import cache

import openpyxl
import xlsxwriter

from pipeline.common.code_lists import CodeLists
from pipeline.common.errors import RunlifeError
from pipeline.ingest.formats import read_sheets
from pipeline.ingest.reader import Reader
from pipeline.ingest.reading import read_records
from pipeline.ingest.stop_reasons import StopReasons
from pipeline.ingest.vocabulary import Vocabulary
from pipeline.settings.reading import ReadingSettings
from tests.support import from_inbox, make, rows

REGISTER = [
    ["Месторождение", "Скважина", "Дата запуска", "Дата остановки", "Причина остановки",
     "Тип ПЭД", "Дебит нефти, т/сут"],
    ["Южное", 105, datetime(2021, 1, 15), datetime(2021, 6, 3, 14, 30), "R=0", "ПЭД 45-117", 12.5],
    ["Южное", 105, datetime(2021, 6, 10), None, None, "ПЭД 32-103", 2605.1],
    ["Южное", "2ш", datetime(2020, 2, 29), datetime(2022, 3, 1), "ГТМ", "ПЭД 45-117", 7],
    ["Северное", 105, datetime(2021, 12, 1), datetime(2022, 1, 31), 'Клин; "ВС",\nНС', None, None],
]  # fmt: skip
# What the clean register means, written out by hand.
TYPED_REGISTER = [
    {"field": "Южное", "well": "105", "started_at": datetime(2021, 1, 15),
     "stopped_at": datetime(2021, 6, 3, 14, 30), "stop_reason": "R=0", "motor_type": "ПЭД 45-117",
     "oil_rate_tpd": 12.5},
    {"field": "Южное", "well": "105", "started_at": datetime(2021, 6, 10),
     "motor_type": "ПЭД 32-103", "oil_rate_tpd": 2605.1},
    {"field": "Южное", "well": "2ш", "started_at": datetime(2020, 2, 29),
     "stopped_at": datetime(2022, 3, 1), "stop_reason": "ГТМ", "motor_type": "ПЭД 45-117",
     "oil_rate_tpd": 7},
    {"field": "Северное", "well": "105", "started_at": datetime(2021, 12, 1),
     "stopped_at": datetime(2022, 1, 31), "stop_reason": 'Клин; "ВС",\nНС'},
]  # fmt: skip
HEADER, BODY = REGISTER[0], REGISTER[1:]
_LONG_AGO = 1_600_000_000


def as_texts(table, date_form="%d.%m.%Y %H:%M", decimal=","):
    def text(cell):
        if isinstance(cell, datetime):
            return cell.strftime(date_form)
        return str(cell).replace(".", decimal) if isinstance(cell, float) else cell

    return [[text(cell) for cell in row] for row in table]


def csv_text(table, delimiter=";", line_end="\n", **style):
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter, lineterminator="\n")
    writer.writerows(as_texts(table, **style))
    return out.getvalue().replace("\n", line_end)


def xlsx(table=None, merges=(), *, sheets=None, hidden=(), **options):
    """`merges` are (top, left, bottom, right) on the first sheet."""
    out = io.BytesIO()
    options |= {"in_memory": True, "default_date_format": "dd.mm.yyyy hh:mm"}
    with xlsxwriter.Workbook(out, options | {"strings_to_formulas": False}) as book:
        for number, (name, lines) in enumerate((sheets or {"Лист1": table}).items()):
            sheet = book.add_worksheet(name)
            for merge in merges if number == 0 else ():
                sheet.merge_range(*merge, None)
            for row, cells in enumerate(lines):
                sheet.write_row(row, 0, cells)
            sheet.hide() if name in hidden else sheet.activate()
    return out.getvalue()


@cache
def vocabulary(**own):
    return Vocabulary(CodeLists(), own, 0.85)


def read(content, own=None, **settings):
    content = content.encode() if isinstance(content, str) else content
    chosen = ReadingSettings(**settings)
    reader = Reader(vocabulary(**own or {}), StopReasons(CodeLists(), {}), chosen)
    return read_records(read_sheets(content, chosen.encoding), reader)


def typed(content, own=None, **settings):
    """Each record of a file as a dict of the values that it has."""
    found = []
    for sheet in read(content, own, **settings):
        for records in sheet.tables:
            columns = {name: v.to_pylist() for name, v in (records.texts | records.flags).items()}
            figures = records.dates | records.numbers | records.measures
            columns |= {name: values.tolist() for name, values in figures.items()}
            found += [
                {name: v for name, v in zip(columns, row, strict=True) if v is not None and v == v}
                for row in zip(*columns.values(), strict=True)
            ]
    return found


class Office:
    """Drops files into a workspace's inbox, and builds from them."""

    def __init__(self, root):
        self.root = root
        self.build = None

    def drop(self, name, content):
        path = self.root / "inbox" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        os.utime(path, (_LONG_AGO, _LONG_AGO))
        return path

    def configure(self, settings):
        self.root.mkdir(exist_ok=True)
        (self.root / "runlife.toml").write_text(settings, "utf-8")
        return self

    def deliver(self, files=None, **named):
        """Drop the files, and read the inbox. A keyword stands for the name of a CSV file."""
        for name, content in ((files or {}) | {f"{n}.csv": c for n, c in named.items()}).items():
            self.drop(name, content)
        self.build = make(from_inbox(self.root), "raw.rows")
        return self

    def select(self, columns, table, rest=""):
        """Rows as tuples, with times as text and a bare date for midnight."""
        found = rows(make(self.build, table), f"select {columns} from {table} {rest}")
        return [tuple(map(_plain, row.values())) for row in found]

    def runs(self, columns="well, started_at, stopped_at"):
        return self.select(columns, "staging.runs", "order by run_id")

    def acts(self, columns="well, occurred_at, description"):
        return self.select(columns, "staging.acts", "order by act_id")

    def rejected(self, columns="source_row, reason_code"):
        return self.select(columns, "meta.rejected_rows", "order by source_file, source_row")

    def questions(self, columns="subject, rows, keeps_file_out"):
        return self.select(columns, "meta.questions", "order by position")

    def answer(self, *answers, name="questions.xlsx"):
        """Fill in the workbook of questions from the top, and deliver it."""
        with suppress(RunlifeError):
            make(self.build, "raw.accepted_runs")
        book = openpyxl.load_workbook(self.root / "reports" / "questions.xlsx")
        for row, text in enumerate(answers, start=2):
            book.worksheets[0][f"F{row}"] = text
        out = io.BytesIO()
        book.save(out)
        return self.deliver({name: out.getvalue()})

    def refusals(self):
        return dict(
            self.select("source_file, reason", "meta.source_files", "where status = 'refused'")
        )

    def notes(self):
        return self.select("source_row, issue", "meta.row_notes", "order by all")


def _plain(value):
    return (
        f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00") if isinstance(value, datetime) else value
    )
