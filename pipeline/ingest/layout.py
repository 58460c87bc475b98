"""The tables on a sheet: their headers, and which rows under them are records."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from pipeline.common.messages import message
from pipeline.ingest import columns
from pipeline.ingest.cells import (
    LETTER,
    Flags,
    Positions,
    Sheet,
    Texts,
    as_mask,
    cell_name,
    column_letters,
    matching,
)
from pipeline.ingest.conventions import Column, constant_column
from pipeline.ingest.dates import LOOKS_LIKE_DATE, LOOKS_LIKE_SERIAL, latest_date_in
from pipeline.ingest.field_headings import field_named, fields_from_headings, shops_from_headings
from pipeline.ingest.forms import read_form
from pipeline.ingest.headers import Header, header_at, numbers_the_columns
from pipeline.ingest.kinds import MissingColumnError, decide_kind
from pipeline.ingest.questions import TableQuestions, about_table
from pipeline.ingest.reader import Reader
from pipeline.ingest.roles import NotRecordsError, Roles, assign_roles
from pipeline.ingest.side_by_side import split_blocks
from pipeline.ingest.spelling import squash
from pipeline.ingest.unknown_headers import header_by_asking, what_is_missing, with_answers
from pipeline.ingest.vocabulary import Match, Vocabulary

_ROWS_SEARCHED = 100
_TITLE_ROWS = 6
_DATED = f"{LOOKS_LIKE_DATE}|{LOOKS_LIKE_SERIAL}"


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    # Null for a form.
    header_row: int | None
    rows: Positions
    roles: Roles
    misaligned: Flags
    questions: TableQuestions


@dataclass(frozen=True)
class Layout:
    tables: list[Table]
    rows_read: int
    rows_not_data: int
    # Why each other table on the sheet is not read.
    passed_over: list[NotRecordsError] = field(default_factory=list)


def find_tables(sheet: Sheet, reader: Reader) -> Layout:
    """Raises NotRecordsError, with the missing columns, for a sheet that holds none."""
    filled, vocabulary = sheet.filled_rows(), reader.vocabulary
    header = next(_headers(sheet, filled[:_ROWS_SEARCHED], 0, reader), None)
    if header is None or len(filled) < _ROWS_SEARCHED:
        form = _as_form(sheet, header, reader)
        if form is not None:
            return Layout([form], len(form.rows), 0)
    header = header or header_by_asking(sheet, reader)
    whole = sheet.with_merges_filled_down() if sheet.merges else sheet
    whole = whole.with_dittos_filled(vocabulary.words["ditto"].equal(sheet.texts))
    # They may be repeated on each page.
    titles = sheet.grid[filled[filled < header.top]]
    tables, passed_over, rows_read = [], [], len(filled)
    not_data = int(np.sum(filled <= header.bottom))
    while header:
        body = filled[filled > header.bottom]
        following = _next_header(sheet, header, body, reader)
        body = body[body < following.top] if following else body
        is_data = _are_records(whole, header, body, vocabulary)
        for title in titles:
            is_data &= (sheet.grid[body] != title).any(axis=1)
        try:
            parts = list(_parts(whole, header, body[is_data], reader))
            tables += [_table(whole, part, rows, body[~is_data], reader) for part, rows in parts]
            not_data += int(np.sum(~is_data))
            # A row of several runs counts as a row for each.
            rows_read += sum(len(rows) for _, rows in parts) - int(is_data.sum())
        except NotRecordsError as error:
            passed_over.append(error)
            not_data += len(body)
        if following:
            not_data += int(np.sum((filled >= following.top) & (filled <= following.bottom)))
        header = following
    if not tables:
        raise passed_over[0]
    return Layout(tables, rows_read, not_data, passed_over)


def _parts(
    sheet: Sheet, header: Header, rows: Positions, reader: Reader
) -> Iterator[tuple[Header, Positions]]:
    """The table as it is, or a table for each block of columns that holds a run."""
    blocks = split_blocks(header, reader.vocabulary)
    if not blocks:
        yield header, rows
    for number, (part, own) in enumerate(blocks):
        dated = [at for at in part.positions(columns.ANY_DATES) if at in own]
        is_filled = np.any([matching(sheet.column(at, rows), r"\d") for at in dated], axis=0)
        if number == 0 or is_filled.any():
            yield with_answers(sheet, part, reader), rows[is_filled] if number else rows


def _headers(sheet: Sheet, rows: Positions, floor: int, reader: Reader) -> Iterator[Header]:
    for row in rows.tolist():
        header = header_at(sheet, row, floor, reader.vocabulary)
        if header and (header := with_answers(sheet, header, reader)).heads_a_table:
            yield header


def _as_form(sheet: Sheet, header: Header | None, reader: Reader) -> Table | None:
    """Labels in a row with values under them look like a table, until more labels follow."""
    last_of_table = -1
    if header:
        below = np.arange(header.bottom + 1, len(sheet.grid))
        dated = below[_dated(sheet, header, below)]
        if len(dated) != 1:
            return None
        last_of_table = dated[0]
    form = read_form(sheet, reader.vocabulary)
    if form is None or form.last_label_row <= last_of_table:
        return None
    rows = np.array([] if form.is_blank else [form.row], np.intp)
    labels = [column.header for column, _ in form.entries]
    questions = about_table(reader.questions, sheet, labels, rows)
    try:
        roles = assign_roles(form.entries, reader, questions)
        decide_kind(roles, reader, questions)
    except NotRecordsError:
        return None
    return Table(sheet, None, rows, roles, np.zeros(len(rows), bool), questions)


def _dated(sheet: Sheet, header: Header, rows: Positions) -> Flags:
    dated = np.zeros(len(rows), bool)
    for position in header.positions(columns.ANY_DATES):
        if dated.all():
            break
        dated[~dated] = matching(sheet.column(position, rows[~dated]), _DATED)
    return dated


def _next_header(sheet: Sheet, header: Header, body: Positions, reader: Reader) -> Header | None:
    """A header with other columns starts another table; the same one again is a page's top."""
    if header.positions(["act_key"]):
        return None
    textual = body[~matching(sheet.column(header.positions(["well"])[0], body), r"\d")]
    candidates = textual[~_dated(sheet, header, textual)]
    candidates = candidates[~_repeat_header(sheet, header, candidates, whole=True)]
    later = _headers(sheet, candidates, header.bottom + 1, reader)
    return next((other for other in later if other.names != header.names), None)


def _repeat_header(sheet: Sheet, header: Header, rows: Positions, *, whole: bool = False) -> Flags:
    """Rows whose cells all stand in the header, each in its own column."""
    cells, heading = sheet.grid[rows], sheet.grid[header.top : header.bottom + 1]
    same = cells[:, None, :] == heading[None, :, :]
    if whole:
        return np.asarray(same.all(axis=2).any(axis=1))
    return np.asarray((same.any(axis=1) | (cells == 0)).all(axis=1))


def _are_records(sheet: Sheet, header: Header, body: Positions, vocabulary: Vocabulary) -> Flags:
    if header.positions(["act_key"]) and header.positions(columns.REVIEW):
        return ~_repeat_header(sheet, header, body)
    well_at = header.positions(["well"])[0]
    wells = sheet.column(well_at, body)
    is_unnumbered = ~matching(wells, r"\d")
    is_data = _dated(sheet, header, body) & as_mask(wells.is_valid())
    if not header.positions(columns.ANY_DATES):
        is_data = matching(wells, r"^\S*\d\S*$") & (np.count_nonzero(sheet.grid[body], axis=1) > 1)
        is_data[:1] &= not (body.size and numbers_the_columns(sheet.row(body[0])))
    # Totals and signatures may carry a date too; but a well may be called `Chief 12`.
    for position in {0, well_at}:
        texts = sheet.column(position, body)
        textual = is_data & matching(texts, LETTER * 3)
        for meaning, among in (("total", textual), ("footer", textual & is_unnumbered)):
            is_data[among] &= ~vocabulary.words[meaning].begin_each(texts.filter(among))
    ambiguous = np.flatnonzero(~is_data)
    for at in ambiguous[~_repeat_header(sheet, header, body[ambiguous])]:
        is_data[at] = _is_faulty_record(sheet.row(body[at]), header, vocabulary)
    return is_data


def _is_footer(text: str, vocabulary: Vocabulary) -> bool:
    is_marked = any(vocabulary.words[meaning].begin(text) for meaning in ("total", "footer"))
    return is_marked or text.startswith(("*", "__"))


def _is_faulty_record(cells: list[str], header: Header, vocabulary: Vocabulary) -> bool:
    """True when in doubt: the row is then listed as rejected, and not dropped unseen."""
    well_at = header.positions(["well"])[0]
    well, filled = cells[well_at], [cell for cell in cells if cell]
    same = sum(squash(a) == squash(b) != "" for a, b in zip(cells, header.names, strict=True))
    if numbers_the_columns(cells) or same > 1 or not any(map(squash, filled)):
        return False
    first = next(at for at, cell in enumerate(cells) if cell)
    is_text = first in header.positions(["description", "remark"])
    if _is_footer(well, vocabulary) or (_is_footer(filled[0], vocabulary) and not is_text):
        return False
    if not re.search(r"\d", well) and any(cell.startswith("___") for cell in filled):
        return False
    if re.search(r"\d", well) and len(well.split()) < 3 and not field_named(filled):
        return not (len(filled) == 1 and re.match(r"куст|pad|цднг|цех", well, re.IGNORECASE))
    content = [*columns.ANY_DATES, *columns.ACT_CONTENT, "stop_reason"]
    if len(filled) == 1:
        return is_text and first > 0
    return len(filled) > 2 or any(cells[at] for at in header.positions(content))


def _table(
    sheet: Sheet, header: Header, rows: Positions, others: Positions, reader: Reader
) -> Table:
    vocabulary = reader.vocabulary
    questions = about_table(reader.questions, sheet, header.names, rows)
    roles = assign_roles(list(_columns(sheet, header, rows)), reader, questions)
    try:
        decide_kind(roles, reader, questions, _titled_day(sheet, header, reader.file_name))
    except MissingColumnError as error:
        raise NotRecordsError(what_is_missing(sheet, header, error.args)) from None
    is_of_plans = roles.kind in columns.RUN_KINDS and reader.reasons.begins_a_plan(sheet.name)
    if is_of_plans and not roles.has(*columns.OUTCOMES, "occurred_at"):
        roles.named["status"] = constant_column(message("column.sheet"), sheet.name, len(rows))
    titles = np.arange(max(header.top - _ROWS_SEARCHED, 0), header.top)
    headings = np.concatenate([titles, others])
    finders: dict[str, Callable[[Sheet, Positions, Positions], Texts]] = {
        "field": partial(fields_from_headings, vocabulary=vocabulary),
        "shop": shops_from_headings,
    }
    for name, find in finders.items():
        own = roles.named.get(name)
        if name in columns.USED_BY_KIND[roles.kind] and (not own or not own.texts.drop_null()):
            found = find(sheet, headings, rows)
            if found.null_count < len(found):
                roles.named[name] = Column(message("column.heading"), found, lambda _: "")
    misaligned = np.zeros(len(rows), bool)
    if sheet.line_widths.size:
        width = sheet.line_widths[header.top : header.bottom + 1].max()
        misaligned = np.asarray(sheet.grid[rows, width:].any(axis=1))
    return Table(sheet, header.top, rows, roles, misaligned, questions)


def _titled_day(sheet: Sheet, header: Header, file_name: str) -> str | None:
    """The day that the table tells of, by its title, else its sheet's name, else its file's."""
    above = range(max(header.top - _TITLE_ROWS, 0), header.bottom + 1)
    titles = [cell for row in above for cell in sheet.row(row) if re.search(r"\d\d", cell)]
    names = ([name] for name in (sheet.name, file_name) if re.search(r"\d\d", name))
    return next(filter(None, map(latest_date_in, filter(None, (titles, *names)))), None)


def _columns(
    sheet: Sheet, header: Header, rows: Positions
) -> Iterator[tuple[Column, Match | None]]:
    dates = header.positions(columns.ANY_DATES)
    for at, (subject, match) in enumerate(zip(header.subjects, header.matches, strict=True)):
        texts, cell = sheet.column(at, rows), partial(_cell, rows, at)
        if header.names[at] and not header.titles[at]:
            continue
        if header.names[at]:
            yield Column(header.titles[at], texts, cell, subject, header.names[at]), match
        elif at - 1 in dates and matching(texts, r"^\d\d?:\d\d").any():
            # One heading is merged over the date and its time.
            yield Column(header.titles[at - 1], texts, cell), Match("time", 0)
        elif texts.null_count * 2 < len(texts):
            name = column_letters(at)
            yield Column(message("column.untitled", letter=name), texts, cell), Match("ignore", 0)


def _cell(rows: Positions, column: int, at: int) -> str:
    return cell_name(rows[at], column)
