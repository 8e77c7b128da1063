"""The transform stage of a video codec, on stacks of blocks."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import ignored, real, whole, whole_or_none
from ._arrays import Array, refuse_stray, stacks
from ._networks import Transform, all_named
from ._values import Value


class SeparableTransform(Value):
    """A `vertical` transform for the columns of a block and a `horizontal` one for its rows, each of
    4 to 64 points, with the bits of the C++ class. `bit_depth` is that of the pixels, from 8 to 12.
    A name takes the `size`, or else that of the other matrix."""

    def __init__(
        self,
        vertical: Transform,
        horizontal: Transform,
        bit_depth: int = 8,
        *,
        size: int | None = None,
    ) -> None:
        entries = all_named(vertical, horizontal, size=whole_or_none(size, "size"))
        self.vertical, self.horizontal = (entry.matrix for entry in entries)
        self.bit_depth = whole(bit_depth, "bit_depth")
        self.shape = (len(self.vertical), len(self.horizontal))
        has_name = isinstance(vertical, str) or isinstance(horizontal, str)
        if size is not None and not has_name and self.shape != (size, size):
            ignored(f"size is for a name, and the matrices have {self.shape} points", stacklevel=3)
        down, across = (np.ascontiguousarray(entry.matrix) for entry in entries)
        self._native = _core.SeparableTransform(down, across, self.bit_depth)

    def _arguments(self) -> tuple[Any, ...]:
        return self.vertical, self.horizontal, self.bit_depth

    def __repr__(self) -> str:
        return f"<SeparableTransform {self.shape[0]}×{self.shape[1]}, {self.bit_depth} bits>"

    def forward(
        self, residuals: ArrayLike, step: float | None = None, rounding: float | None = None
    ) -> Array:
        """The int16 indices sign(c) * floor(|c| / `step` + `rounding`) of the blocks on the last two
        axes of `residuals`. The rounding is 0.5 by default. With no step it gives the coefficients
        c, as float32."""
        result, source, target = stacks(
            residuals, "residuals", self.shape, self.shape, "f4" if step is None else "i2"
        )
        if step is None and rounding is not None:
            ignored("rounding is part of the quantiser, so it needs a step")
        try:
            if step is None:
                self._native.coefficients(source, target)
            else:
                offset = 0.5 if rounding is None else real(rounding, "rounding")
                self._native.forward(source, target, real(step, "step"), offset)
        except ValueError:
            refuse_stray("block", source.reshape(result.shape), self.bit_depth)
            raise
        return result

    def inverse(self, indices: ArrayLike, step: float) -> Array:
        """The int16 residuals of the blocks on the last two axes of `indices`, at that `step`."""
        result, source, target = stacks(indices, "indices", self.shape, self.shape)
        self._native.inverse(source, target, real(step, "step"))
        return result
