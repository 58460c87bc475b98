"""Files to staged rows."""

from pipeline.build import Step

STEPS: list[Step] = []
