"""Runs and events to marts: the steps that SQL cannot do."""
