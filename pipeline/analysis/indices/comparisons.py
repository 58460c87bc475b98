"""Whether the members of a level share one failure rate."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import special

from pipeline.warehouse.steps import Result, frame, setting, step


def verdicts(is_real: ArrayLike, is_worse: ArrayLike) -> NDArray[np.str_]:
    return np.where(is_real, np.where(is_worse, "worse", "better"), "within_chance")


@step("marts.rate_homogeneity")
def rate_homogeneity(
    rows: pd.DataFrame = frame("from work.homogeneity_statistics"),
    significance: float = setting("risk.significance"),
) -> Result:
    is_alone, is_thin = rows["members"] < 2, ~rows["has_enough_failures"]
    tail = special.chdtrc(rows["degrees_of_freedom"], rows["chi_square"])
    p_value = np.where(is_alone | is_thin, np.nan, tail)
    verdict = np.select(
        [is_alone, is_thin, p_value < significance],
        ["one_member", "too_few_failures", "differ"],
        "within_chance",
    )
    return rows.assign(p_value=p_value, verdict=verdict)
