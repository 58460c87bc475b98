"""Engineering models on arrays. They import numpy and scipy alone."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
