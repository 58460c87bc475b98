"""What the warehouse holds for analysts alone."""

from pipeline.build import Step
from pipeline.macros import law_grid

STEPS = [Step("law_grid", ("core.law_grid",), ("marts.lifetime_fits",), law_grid)]
