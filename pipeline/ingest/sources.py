"""The archive's files, read, validated and put in their order of arrival."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from pipeline.ingest.archive import Entry
from pipeline.ingest.cells import Flags, Sheet, UnreadableFileError
from pipeline.ingest.reading import SheetReading, read_records
from pipeline.ingest.records import Records
from pipeline.ingest.row_rules import Fault, date_limits, find_faults
from pipeline.ingest.vocabulary import Vocabulary
from pipeline.settings.reading import ReadingSettings


@dataclass(frozen=True)
class ValidatedTable:
    sheet_number: int
    records: Records
    faults: list[Fault]

    @property
    def usable(self) -> Flags:
        rejected = np.zeros(len(self.records), bool)
        for fault in self.faults:
            rejected |= fault.rows & fault.rejects
        return ~rejected


@dataclass
class Source:
    entry: Entry
    status: str = "loaded"
    reason: str | None = None
    sheets: list[SheetReading] = field(default_factory=list)
    tables: list[ValidatedTable] = field(default_factory=list)

    @property
    def latest_date(self) -> date | None:
        usable = (m[table.usable] for table in self.tables for m in table.records.dates.values())
        moments = np.concatenate([np.zeros(0, "datetime64[s]"), *usable])
        moments = moments[~np.isnat(moments)]
        return moments.max().item().date() if moments.size else None

    def order(self) -> tuple[int, date, int, str]:
        """Of files that end on the same day, the one that says more is likely the later."""
        filled = sum(
            len(column.texts) - column.texts.null_count
            for table in self.tables
            for column in table.records.table.roles.named.values()
        )
        return self.entry.delivery, self.latest_date or date.min, filled, self.entry.sha256


def read_sources(
    entries: Sequence[Entry],
    sheets_of: Callable[[Entry], list[Sheet]],
    vocabulary: Vocabulary,
    settings: ReadingSettings,
) -> list[Source]:
    sources = [Source(entry) for entry in entries]
    latest_of_name = {entry.name: entry for entry in entries}
    for source in sources:
        if source.entry.withdrawn:
            source.status = "withdrawn"
            continue
        try:
            source.sheets = read_records(sheets_of(source.entry), vocabulary, settings)
        except UnreadableFileError as error:
            source.status, source.reason = "refused", str(error)
            if latest_of_name[source.entry.name] != source.entry:
                source.status = "withdrawn"
                source.reason = f"a later file took its name. It had been refused: {error}"
    every_table = (t for source in sources for sheet in source.sheets for t in sheet.tables)
    limits = date_limits(every_table, settings)
    for source in sources:
        source.tables = [
            ValidatedTable(number, records, find_faults(records, limits, vocabulary))
            for number, sheet in enumerate(source.sheets, start=1)
            for records in sheet.tables
        ]
    return sorted(sources, key=Source.order)
