"""Runs and events to marts: the steps that SQL cannot do."""

DAYS_PER_YEAR = 365.25
