"""The boundary of the likelihood-ratio region of a fit.

A quantity's extremes on that boundary are its profile-likelihood bounds. So the boundary is traced
once for the parameters, the mean, the quantiles and survival, and no bound can be impossible.
"""

import numpy as np

from pipeline.lifetimes.arrays import Array, allow_nonfinite, floats, normal_deviate
from pipeline.lifetimes.law import Law
from pipeline.lifetimes.maxima import Maximum
from pipeline.lifetimes.points import Points

_ANGLES = np.linspace(0, 2 * np.pi, 32, endpoint=False)
_DIRECTIONS = {1: floats([[-1, 1]]), 2: np.stack([np.cos(_ANGLES), np.sin(_ANGLES)])}
# Bartlett's factor 1 + c / failures, by the number of parameters: c is that of an exponential
# rate, and of a normal sample's mean and deviation.
_BARTLETT = {1: 1 / 6, 2: 5 / 3}
# A region that is open towards a shape or precision of zero is cut at this share of the estimate.
_NEAREST_ZERO = 1e-3


@allow_nonfinite
def boundary(points: Points, maximum: Maximum, loglik: float, confidence: float) -> Law:
    """Laws along the boundary, with parameters as columns."""
    size = len(maximum.position)
    target = normal_deviate(confidence) * np.sqrt(1 + _BARTLETT[size] / points.failures)
    rays = target * np.linalg.cholesky(maximum.covariance) @ _DIRECTIONS[size]
    room = maximum.position[-1] * (1 - _NEAREST_ZERO) / np.maximum(-rays[-1], 1e-300)
    limit = np.log(np.minimum(room, 1e3))

    def laws_at(log_r: Array) -> Law:
        return maximum.to_law(*(maximum.position[:, None] + rays * np.exp(log_r))[..., None])

    # Along each ray, the log of the root deviance is nearly straight in the log of the radius.
    log_r, slope = np.minimum(0, limit - 0.1), np.ones_like(limit)
    inside, outside = np.full_like(limit, -np.inf), np.full_like(limit, np.inf)
    last_r = last_excess = np.full_like(limit, np.nan)
    for _ in range(25):
        deviance = np.fmin(2 * (loglik - points.loglik(laws_at(log_r))), 1e12)
        excess = np.log(np.maximum(deviance, 1e-12) / target**2) / 2
        inside, outside = np.where(excess < 0, log_r, inside), np.where(excess > 0, log_r, outside)
        secant = (excess - last_excess) / (log_r - last_r)
        slope = np.where(secant > 0, secant, slope)
        last_r, last_excess = log_r, excess
        log_r = np.minimum(log_r - np.clip(excess / slope, -1, 1), limit)
        log_r = np.where((log_r < inside) | (log_r > outside), (inside + outside) / 2, log_r)
        if ((np.abs(excess) < 0.02) | (np.abs(log_r - last_r) < 1e-4)).all():
            break
    return laws_at(log_r)
