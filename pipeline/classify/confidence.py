"""How often a label is right, by how plainly the text gives it.

The figures were measured on texts that the rules had not been tuned on, and rounded down.
`tests/benchmarks/classification_accuracy.py` measures them again.
"""

from functools import lru_cache

import numpy as np

# A label that is less sure than this is a guess.
SURE = 0.85
# Strength, from 0 to 1, and the share of such labels that are right. A hint has 0.4. A part
# that is merely named has 0.25, and is right more often than a hint.
_OF_A_SIGN = {0: 0.4, 0.4: 0.7, 0.7: 0.88, 0.99: 0.9, 1: 0.97}
_OF_A_PART = {0: 0.5, 0.25: 0.8, 0.5: 0.88, 0.99: 0.95, 1: 0.97}


@lru_cache(10_000)
def confidence(strength: float, of_a_part: bool) -> float:
    curve = _OF_A_PART if of_a_part else _OF_A_SIGN
    return round(float(np.interp(strength, list(curve), list(curve.values()))), 2)
