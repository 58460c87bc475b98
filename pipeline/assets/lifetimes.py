"""Runs to fitted laws."""

from pipeline.build import Step

STEPS: list[Step] = []
