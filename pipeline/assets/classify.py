"""Acts to labels."""

from pipeline.build import Step

STEPS: list[Step] = []
