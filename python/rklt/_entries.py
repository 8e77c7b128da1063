"""The entries of a bank, as whole numbers, and the calls that run them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import whole
from ._arrays import Array, doubles, stacks
from ._design import KltPair
from ._directional import DirectionalModel, checked_model
from ._values import Value, read_only


def _table(given: ArrayLike, name: str) -> Array:
    entries = doubles(given, name, 2)
    wrong = np.argwhere((entries != entries.round()) | (np.abs(entries) > 32767))
    if len(wrong):
        i, j = wrong[0]
        raise ValueError(
            f"{name} holds {entries[i, j]} in row {i}, column {j}; "
            "entries must be whole numbers from -32767 to 32767"
        )
    if entries.size == 0:
        raise ValueError(f"{name} is empty")
    return read_only(entries.astype(int))


def _c_ints(table: Array) -> Array:
    return np.ascontiguousarray(table, np.intc)


def _pair(ends: ArrayLike) -> KltPair:
    values = doubles(ends, "ends", 2)
    if values.shape != (2, 2) or not np.isfinite(values).all():
        raise ValueError("ends must be a KltPair: two finite numbers for each of two matrices")
    (a, b), (c, d) = values.tolist()
    return KltPair((a, b), (c, d))


class SecondaryKernel(Value):
    """A `matrix` of whole numbers on the top left `height` × `width` coefficients of a block, as a
    NonseparableTransform takes it with `shift`. The encoder runs `dual` with `dual_shift`, which are
    by default the same. `model` is the one that it came from, and `refined` says if data moved it.
    """

    def __init__(
        self,
        matrix: ArrayLike,
        height: int,
        width: int,
        shift: int,
        dual: ArrayLike | None = None,
        dual_shift: int | None = None,
        model: DirectionalModel | None = None,
        refined: bool = False,
    ) -> None:
        if (dual is None) != (dual_shift is None):
            raise ValueError("dual and dual_shift must be given together")
        self.matrix, self.shift = _table(matrix, "matrix"), whole(shift, "shift")
        self.height, self.width = whole(height, "height"), whole(width, "width")
        self.dual = self.matrix if dual is None else _table(dual, "dual")
        self.dual_shift = self.shift if dual_shift is None else whole(dual_shift, "dual_shift")
        self.model = None if model is None else checked_model(model)
        self.refined = bool(refined)

    def _arguments(self) -> tuple[Any, ...]:
        tables = self.matrix, self.height, self.width, self.shift, self.dual, self.dual_shift
        return *tables, self.model, self.refined

    def __repr__(self) -> str:
        return f"<SecondaryKernel {self.height}×{self.width} to {len(self.matrix)}>"


class BankEntry(Value):
    """A `vertical` and a `horizontal` matrix, as an IntegerTransform takes them, and perhaps a
    `secondary` kernel after them. `ends` is the KltPair that the matrices came from. The encoder
    runs `vertical_dual` and `horizontal_dual`, which are by default the same matrices."""

    def __init__(
        self,
        vertical: ArrayLike,
        horizontal: ArrayLike,
        secondary: SecondaryKernel | None = None,
        ends: KltPair | None = None,
        vertical_dual: ArrayLike | None = None,
        horizontal_dual: ArrayLike | None = None,
    ) -> None:
        if not isinstance(secondary, SecondaryKernel | None):
            raise TypeError(f"secondary must be a SecondaryKernel, but is {secondary!r:.60}")
        self.vertical = _table(vertical, "vertical")
        self.horizontal = _table(horizontal, "horizontal")
        self.secondary, self.ends = secondary, None if ends is None else _pair(ends)
        self.vertical_dual = (
            self.vertical if vertical_dual is None else _table(vertical_dual, "vertical_dual")
        )
        self.horizontal_dual = (
            self.horizontal
            if horizontal_dual is None
            else _table(horizontal_dual, "horizontal_dual")
        )
        self.shape = (self.vertical.shape[1], self.horizontal.shape[1])
        tables = self.vertical, self.horizontal, self.vertical_dual, self.horizontal_dual
        self._native = _core.BankEntry(*map(_c_ints, tables))
        if k := secondary:
            decoder = _c_ints(k.matrix), k.height, k.width, k.shift
            self._native.set_kernel(*decoder, _c_ints(k.dual), k.dual_shift)
        _core.EntryTransform(self._native, 8)  # It refuses what cannot run.

    def _arguments(self) -> tuple[Any, ...]:
        duals = self.vertical_dual, self.horizontal_dual
        return self.vertical, self.horizontal, self.secondary, self.ends, *duals

    def __repr__(self) -> str:
        kind = self.secondary or self.ends or "separable"
        return f"<BankEntry {self.shape[0]}×{self.shape[1]}, {kind}>"


def checked_entry(entry: object, name: str) -> BankEntry:
    if not isinstance(entry, BankEntry):
        raise TypeError(f"{name} must be a BankEntry, but is {entry!r:.60}")
    return entry


def entry_of(parts: tuple[Any, ...]) -> BankEntry:
    """From what the compiled module gives."""
    vertical, horizontal, kernel, ends = parts
    pair = ends and KltPair((ends[0], ends[1]), (ends[2], ends[3]))
    return BankEntry(vertical, horizontal, kernel and _kernel_of(kernel), pair)


def _kernel_of(parts: tuple[Any, ...]) -> SecondaryKernel:
    matrix, height, width, shift, dual, dual_shift, numbers, refined = parts
    model = numbers and DirectionalModel(*numbers)
    return SecondaryKernel(matrix, height, width, shift, dual, dual_shift, model, refined)


def pair_entry(height: int, width: int, ends: KltPair | None = None) -> BankEntry:
    """The rounded KLTs with these `ends`, for a block of `height` × `width`. By default it is the
    DCT, in the whole numbers of HEVC and VVC."""
    vertical, horizontal = _pair(np.ones((2, 2)) if ends is None else ends)
    shape = whole(height, "height"), whole(width, "width")
    return entry_of(_core.pair_entry(*shape, [*vertical, *horizontal]))


def round_kernel(rows: ArrayLike, height: int, width: int, bits: int = 8) -> SecondaryKernel:
    """The paper's rounding of a real kernel to `bits`, from 3 to 12, with the least-squares dual.
    The `rows` have unit length, and a column for each sample of a patch of `height` × `width`."""
    patch = whole(height, "height"), whole(width, "width")
    return _kernel_of(_core.round_kernel(doubles(rows, "rows", 2), *patch, whole(bits, "bits")))


class EntryTransform(Value):
    """Runs an `entry` of a bank, for pixels of `bit_depth` from 8 to 12. Its outputs are a whole
    block of coefficients, or those of its kernel on one axis."""

    def __init__(self, entry: BankEntry, bit_depth: int = 8) -> None:
        self.entry, self.bit_depth = checked_entry(entry, "entry"), whole(bit_depth, "bit_depth")
        self._native = _core.EntryTransform(entry._native, self.bit_depth)
        self.shape = entry.shape
        self._outputs = (len(entry.secondary.matrix),) if entry.secondary else entry.shape

    def _arguments(self) -> tuple[Any, ...]:
        return self.entry, self.bit_depth

    def __repr__(self) -> str:
        return f"<EntryTransform of {self.entry}, {self.bit_depth} bits>"

    def forward(self, residuals: ArrayLike) -> Array:
        """The int16 outputs of the blocks on the last two axes of `residuals`."""
        result, source, target = stacks(residuals, "residuals", self.shape, self._outputs)
        self._native.forward(source, target)
        return result

    def forward_secondary(self, coefficients: ArrayLike) -> Array:
        """The same from the `coefficients` of the entry's pair, so that kernels can share a DCT."""
        result, source, target = stacks(coefficients, "coefficients", self.shape, self._outputs)
        self._native.forward_secondary(source, target)
        return result

    def inverse(self, outputs: ArrayLike) -> Array:
        """The int16 residuals of the `outputs`."""
        result, source, target = stacks(outputs, "outputs", self._outputs, self.shape)
        self._native.inverse(source, target)
        return result
