"""Settings: `[reading]`."""

from datetime import date
from typing import Literal

from pydantic import Field

from pipeline.settings.section import Section


class ReadingSettings(Section):
    """How input files are read."""

    date_order: Literal["day_first", "month_first"] | None = Field(None, examples=["day_first"])
    """day_first or month_first: how to read 03/04/2024 where nothing in the sheet settles it."""
    decimal_mark: Literal[",", "."] | None = Field(None, examples=["."])
    """The decimal mark, for a number such as 1,250 where nothing in its column settles it."""
    encoding: Literal["cp1251", "cp866", "koi8-r", "cp1252"] | None = Field(
        None, examples=["cp1251"]
    )
    """The code page of text files that are not Unicode. Default: told from their letters."""
    oil_density_t_m3: float = Field(0.85, gt=0.5, lt=1.2)
    """Turns oil rates given in barrels or cubic metres into tonnes."""
    field_from_sheet_name: bool = False
    """Take the sheet's name as the field where a table names none."""
    earliest_date: date = date(1960, 1, 1)
    """An earlier date is taken for a slip."""
    latest_date: date | None = Field(None, examples=[date(2030, 12, 31)])
    """A later date is taken for a slip. Default: one that lies years beyond all the others."""
    max_overlap_days: float = Field(3, ge=0)
    """A run that overlaps the next by up to this is trimmed; by more, it is rejected."""
    start_correction_days: float = Field(31, ge=0)
    """A running unit whose start another file moves by up to this is still the same run."""
    max_rejected_share: float = Field(0.5, ge=0, le=1)
    """Nothing is published if more than this share of the rows is rejected."""
    settle_seconds: float = Field(2, ge=0, le=600)
    """A new file is taken once it has stayed unchanged for this long."""
