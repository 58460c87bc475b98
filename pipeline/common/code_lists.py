"""The code lists in `data/`: CSV tables that are shipped, and that a workspace can override."""

import csv
import io
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from pipeline.common.errors import RunlifeError
from pipeline.common.files import read_edited_text
from pipeline.common.messages import message
from pipeline.common.shipped import DATA_DIR


@dataclass(frozen=True)
class Line:
    """A row of a table in `data/`, which knows where it stands."""

    path: Path
    number: int
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def error(self, cause: str) -> RunlifeError:
        return RunlifeError(
            message("code_list.at_line", path=self.path, line=self.number, cause=cause)
        )

    def choice(self, column: str, allowed: Collection[str]) -> str:
        if self[column] not in allowed:
            options = ", ".join(sorted(filter(None, allowed)))
            raise self.error(
                message(
                    "code_list.not_a_choice", column=column, value=self[column], options=options
                )
            )
        return self[column]

    def figure(self, column: str, low: float = -math.inf, high: float = math.inf) -> float:
        try:
            value = float(self[column].replace(",", "."))
        except ValueError:
            cause = message("code_list.not_a_number", column=column, value=self[column])
            raise self.error(cause) from None
        if not low <= value <= high:
            raise self.error(
                message(
                    "code_list.out_of_range", column=column, value=self[column], low=low, high=high
                )
            )
        return value

    def whole_number(self, column: str, low: int, high: int) -> int:
        value = self.figure(column, low, high)
        if not value.is_integer():
            raise self.error(message("code_list.not_whole", column=column, value=self[column]))
        return int(value)


@dataclass(frozen=True)
class CodeLists:
    """The workspace's own lists in the folder `own`, if any, over the shipped ones."""

    own: Path | None = None

    def path(self, name: str) -> Path:
        return self.own / name if self.own and (self.own / name).is_file() else DATA_DIR / name

    def read(self, name: str, required: Sequence[str]) -> list[Line]:
        """For a list that the workspace's own file replaces."""
        return read_code_list(self.path(name), required)

    def completed(self, name: str, required: Sequence[str]) -> list[Line]:
        """As `read`, with the shipped lines for each key (the first column) that the own lacks."""
        shipped, *own = self.layers(name, required)
        lines = own[0] if own else []
        keys = {line[required[0]] for line in lines}
        return lines + [line for line in shipped if line[required[0]] not in keys]

    def layers(self, name: str, required: Sequence[str]) -> list[list[Line]]:
        """For a list that the workspace's own file extends: the shipped lines, then its own."""
        paths = dict.fromkeys([DATA_DIR / name, self.path(name)])
        return [read_code_list(path, required) for path in paths]


def read_code_list(path: Path, required: Sequence[str]) -> list[Line]:
    """The rows of a CSV table. Blank lines and lines that start with # are passed over."""
    lines = io.StringIO(read_edited_text(path), newline=None)
    # Comments become blank lines, so that line numbers hold.
    lines_of_data = ["\n" if line.lstrip('" ').startswith("#") else line for line in lines]
    first = next((line for line in lines_of_data if line.strip()), "")
    reader = csv.reader(lines_of_data, delimiter=max(",;\t", key=first.count), strict=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        cause = message("code_list.bad_quotes", cause=error)
        raise Line(path, reader.line_num, {}).error(cause) from error
    (header_line, header), *body = [row for row in rows if any(row[1])] or [(1, [])]
    header = [name.lower() for name in header]
    if missing := [name for name in required if name not in header]:
        cause = message("code_list.missing_columns", columns=", ".join(missing))
        raise Line(path, header_line, {}).error(cause)
    table = []
    for number, cells in body:
        line = Line(path, number, dict(zip(header, cells, strict=False)))
        if any(cells[len(header) :]):
            raise line.error(message("code_list.extra_cells"))
        table.append(line)
    return table
