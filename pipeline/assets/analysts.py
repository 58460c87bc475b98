"""What the warehouse holds for analysts alone."""

from pipeline.analysis.survival.law_grid import law_grid
from pipeline.warehouse.build import Step

STEPS = [Step("law_grid", ("core.law_grid",), ("marts.lifetime_fits",), law_grid)]
