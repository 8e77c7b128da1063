"""Transforms of whole numbers, on stacks of blocks."""

from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from . import _core
from ._arguments import whole, whole_or_none
from ._arrays import Array, doubles, stacks
from ._networks import Transform, all_named
from ._values import Value, equal_tuples, identity, read_only


class IntegerMatrices(NamedTuple):
    """What a codec ships for one transform, and the PSNR in dB that its rounding allows."""

    decoder: Array
    encoder: Array
    best_psnr: float

    def __eq__(self, other: object) -> bool:
        return equal_tuples(self, other)

    def __ne__(self, other: object) -> bool:
        return not equal_tuples(self, other)

    def __hash__(self) -> int:
        return hash(identity(self))


def integer_matrices(transform: Transform, size: int | None = None) -> IntegerMatrices:
    """The whole numbers with which an IntegerTransform runs `transform`: those for the decoder, and
    their dual for the encoder. A name takes the `size`, or else 8."""
    points = whole_or_none(size, "size")
    (entry,) = all_named(transform, size=points)
    if points not in (None, len(entry.matrix)):
        raise ValueError(f"size = {points}, but the transform has {len(entry.matrix)} points")
    decoder, encoder, best_psnr = _core.integer_matrices(doubles(entry.matrix, "transform", 2))
    return IntegerMatrices(read_only(decoder), read_only(encoder), best_psnr)


class IntegerTransform(Value):
    """A `vertical` matrix of whole numbers for the columns of a block and a `horizontal` one for its
    rows, in the arithmetic of HEVC and VVC. Each has 4, 8, 16, 32 or 64 columns, and at most as
    many rows. `bit_depth` is that of the pixels, from 8 to 12."""

    def __init__(self, vertical: ArrayLike, horizontal: ArrayLike, bit_depth: int = 8) -> None:
        down, across = doubles(vertical, "vertical", 2), doubles(horizontal, "horizontal", 2)
        self.bit_depth = whole(bit_depth, "bit_depth")
        self._native = _core.IntegerTransform(down, across, self.bit_depth)
        self.vertical, self.horizontal = read_only(down.astype(int)), read_only(across.astype(int))
        self.shape = (down.shape[1], across.shape[1])

    def _arguments(self) -> tuple[Any, ...]:
        return self.vertical, self.horizontal, self.bit_depth

    def __repr__(self) -> str:
        return f"<IntegerTransform {self.shape[0]}×{self.shape[1]}, {self.bit_depth} bits>"

    def forward(self, residuals: ArrayLike) -> Array:
        """The int16 coefficients of the blocks on the last two axes of `residuals`."""
        result, source, target = stacks(residuals, "residuals", self.shape, self.shape)
        self._native.forward(source, target)
        return result

    def inverse(self, coefficients: ArrayLike) -> Array:
        """The int16 residuals of the blocks on the last two axes of `coefficients`."""
        result, source, target = stacks(coefficients, "coefficients", self.shape, self.shape)
        self._native.inverse(source, target)
        return result


class NonseparableTransform(Value):
    """One `matrix` of whole numbers, with a row for each of 1 to 64 outputs, and a column for each
    sample of a patch in row-major order. The patch's `height` and `width` are 4, 8, 16 or 32, with
    at most 256 samples. Sums are divided by 2 to the power of `shift`, from 1 to 15."""

    def __init__(self, matrix: ArrayLike, height: int, width: int, shift: int) -> None:
        entries = doubles(matrix, "matrix", 2)
        self.height, self.width = whole(height, "height"), whole(width, "width")
        self.shift = whole(shift, "shift")
        self._native = _core.NonseparableTransform(entries, self.height, self.width, self.shift)
        self.matrix = read_only(entries.astype(int))
        self.shape, self.outputs = (self.height, self.width), len(entries)

    def _arguments(self) -> tuple[Any, ...]:
        return self.matrix, self.height, self.width, self.shift

    def __repr__(self) -> str:
        return f"<NonseparableTransform {self.height}×{self.width} to {self.outputs}>"

    def forward(self, patches: ArrayLike) -> Array:
        """The int16 outputs of the `patches` on the last two axes, on one axis in their place."""
        result, source, target = stacks(patches, "patches", self.shape, (self.outputs,))
        self._native.forward(source, target)
        return result

    def inverse(self, outputs: ArrayLike) -> Array:
        """The int16 patches of the `outputs` on the last axis, by the transposed matrix."""
        result, source, target = stacks(outputs, "outputs", (self.outputs,), self.shape)
        self._native.inverse(source, target)
        return result
