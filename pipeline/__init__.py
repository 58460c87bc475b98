"""Reliability of electric submersible pumps, from an operator's records to a report."""

__version__ = "0.1.0"
