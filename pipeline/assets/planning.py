"""Fits to forecasts and decisions."""

from pipeline.build import Step

STEPS: list[Step] = []
