"""What the months that a register does not yet cover will probably come to."""

import pandas as pd
from scipy import special

from pipeline.lifetimes.arrays import tail_share
from pipeline.warehouse.steps import Result, frame, setting, step


@step("marts.provisional_months")
def provisional_months(
    rows: pd.DataFrame = frame("from work.missing_failures"),
    confidence: float = setting("rules.confidence"),
) -> Result:
    """The failures still to come are negative binomial, as their rate and share are estimates."""
    missing, tail = rows["missing_failures"], tail_share(confidence)
    basis = 1 / (1 / rows["basis_failures"] + (rows["missing_error"] / missing) ** 2)
    low, high = (
        rows["recorded_failures"]
        + pd.Series(special.nbdtrik(share, basis, basis / (basis + missing)))
        .fillna(0)
        .add(0.5)
        .round()
        .where(missing > 0, 0)
        for share in (tail, 1 - tail)
    )
    return rows.assign(expected_failures=rows["recorded_failures"] + missing, low=low, high=high)
