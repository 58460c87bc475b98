"""What the indices and risks need beside their SQL."""

from pipeline.build import Step

STEPS: list[Step] = []
