"""What the indices and risks need beside their SQL."""

from pipeline.build import Step
from pipeline.indices import bounds

STEPS = [
    Step("poisson_bounds", ("work.poisson_bounds",), ("core.events",), bounds.poisson_table),
]
