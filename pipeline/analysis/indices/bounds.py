"""The χ² quantiles that the SQL looks up, since DuckDB has none."""

import numpy as np
import pandas as pd

from pipeline.lifetimes.rates import poisson_bounds
from pipeline.warehouse.steps import Result, scalar, setting, step

# No interval rests on more than all the failures, or than all the events of one year.
_LARGEST_COUNT = """
    select coalesce(greatest(sum(failures), max(events)), 0)
    from (select countif(kind = 'failure') as failures, count(*) as events
          from core.events group by year(occurred_at))
"""


@step("marts.poisson_bounds")
def poisson_table(
    largest: int = scalar(_LARGEST_COUNT), confidence: float = setting("rules.confidence")
) -> Result:
    observed = np.arange(largest + 1)
    low, high = poisson_bounds(observed, confidence)
    return pd.DataFrame({"observed": observed, "low_mean": low, "high_mean": high})
