"""Turning estimates into the rows of a table."""

import numpy as np

from pipeline.lifetimes import Interval
from pipeline.warehouse.database import Row


def bounded(column: str, interval: Interval) -> Row:
    """The column and its two bounds: `mean_days`, `mean_low_days`, `mean_high_days`."""
    stem = column.removesuffix("_days")
    unit = column.removeprefix(stem)
    return {
        column: interval.estimate,
        f"{stem}_low{unit}": interval.low,
        f"{stem}_high{unit}": interval.high,
    }


def rows_of(common: Row, columns: Row) -> list[Row]:
    """A row for each element of the columns, which are arrays of one length."""
    values = (np.asarray(column).tolist() for column in columns.values())
    return [common | dict(zip(columns, row, strict=True)) for row in zip(*values, strict=True)]
