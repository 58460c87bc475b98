"""The χ² quantiles that the SQL looks up, since DuckDB has none."""

import numpy as np
import pandas as pd

from pipeline.analysis.indices.rates import poisson_bounds
from pipeline.warehouse.build import Build, Rows

# No interval rests on more than all the failures, or than all the events of one year.
_LARGEST_COUNT = """
    select coalesce(greatest(sum(failures), max(events)), 0)
    from (select countif(kind = 'failure') as failures, count(*) as events
          from core.events group by year(occurred_at))
"""


def poisson_table(build: Build) -> dict[str, Rows]:
    observed = np.arange(build.value(_LARGEST_COUNT) + 1)
    low, high = poisson_bounds(observed, build.settings.rules.confidence)
    table = pd.DataFrame({"observed": observed, "low_mean": low, "high_mean": high})
    return {"work.poisson_bounds": table}
