"""Laws rebuilt from the rows in which the lifetime marts keep them."""

from dataclasses import fields
from typing import Any

from pipeline.lifetimes import Law

_LAWS = {law.name: law for law in Law.__subclasses__()}


def stored_law(row: Any) -> Law:
    """The row has `law`, and that law's parameters under their own names."""
    law = _LAWS[row["law"]]
    return law(**{parameter.name: row[parameter.name] for parameter in fields(law)})
