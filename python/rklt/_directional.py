"""The Markov field with a direction, the predictors of a block, and the KLT of its residuals."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import one_of, real, whole
from ._arrays import Array, doubles


class DirectionalModel(NamedTuple):
    """Two pixels that are u apart along the `angle` and v across it have the correlation
    exp(-sqrt((u / along)² + (v / across)²)). The angle is in radians, from the horizontal and
    falling to the right. `noise` is the variance of a decoded neighbour's error, where a pixel's
    own is 1. A residual is scaled by exp(slope_x·x + slope_y·y), with x and y from -½ to ½."""

    angle: float = 0.0
    along: float = 20.0
    across: float = 20.0
    noise: float = 0.025
    slope_x: float = 0.0
    slope_y: float = 0.0


def checked_model(model: object) -> DirectionalModel:
    if not isinstance(model, tuple) or len(model) != 6:
        raise TypeError(f"model must be a DirectionalModel, but is {model!r:.60}")
    numbers = DirectionalModel(*map(real, model, DirectionalModel._fields))
    if not np.isfinite(numbers).all():
        raise ValueError(f"the model must be finite, but is {numbers}")
    return numbers


def weights_of(predictor: ArrayLike) -> Array | None:
    """None stands for the ideal predictor."""
    if isinstance(predictor, str):
        return (
            None
            if one_of(["ideal", "none"], predictor, "predictor") == "ideal"
            else np.zeros((0, 0))
        )
    weights = doubles(predictor, "predictor", 2)
    if weights.size == 0:
        raise ValueError('the predictor is empty; give "none" for no prediction')
    return weights


def planar_predictor(height: int, width: int) -> Array:
    """The weights of HEVC's planar mode, with a row for each sample of a block of `height` ×
    `width`. There is a column for each neighbour: height + width pixels on the left from the bottom
    up, the corner, and as many above from left to right."""
    return _core.planar_predictor(whole(height, "height"), whole(width, "width"))


def dc_predictor(height: int, width: int) -> Array:
    """The mean of the neighbours that touch a block of `height` × `width`, laid out as the weights
    of `planar_predictor`."""
    return _core.dc_predictor(whole(height, "height"), whole(width, "width"))


def angular_predictor(height: int, width: int, angle: float) -> Array:
    """Prediction of a block of `height` × `width` along a line, laid out as the weights of
    `planar_predictor`. The `angle` 0 predicts from the left, π/4 from the top left and π/2 from
    above."""
    shape = whole(height, "height"), whole(width, "width")
    return _core.angular_predictor(*shape, real(angle, "angle"))


def residual_covariance(
    model: DirectionalModel, height: int, width: int, predictor: ArrayLike = "ideal"
) -> Array:
    """The covariance under the `model` of the residuals of a block of `height` × `width`, in
    row-major order. The `predictor` is "ideal", "none", or weights like `planar_predictor`'s."""
    shape = whole(height, "height"), whole(width, "width")
    return _core.residual_covariance(checked_model(model), *shape, weights_of(predictor))


def directional_klt(
    model: DirectionalModel, height: int, width: int, predictor: ArrayLike = "ideal"
) -> Array:
    """The KLT of the lowest 8 × 8 DCT coefficients of those residuals, with rows by falling
    variance. `model`, `height`, `width` and `predictor` are those of `residual_covariance`."""
    shape = whole(height, "height"), whole(width, "width")
    return _core.directional_klt(checked_model(model), *shape, weights_of(predictor))
