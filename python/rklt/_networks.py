"""Transforms as values: lifting networks, the catalogue, costs and source code."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, along, doubles, member, narrowed, numbers


class LiftingNetwork:
    """Steps (target, source, factor), each x[target] += factor * x[source] with a factor of plus or
    minus a power of two. `outputs` lists the signal that holds each coefficient."""

    def __init__(self, steps: Sequence[tuple[int, int, float]], outputs: Sequence[int]) -> None:
        self._native = _core.LiftingNetwork(list(steps), list(outputs))
        self.steps, self.outputs = tuple(self._native.steps()), tuple(self._native.outputs())
        self.matrix: Array = self._native.matrix()
        self.additions, self.shifts = len(self.steps), self._native.shifts()
        self.bit_growth = self._native.bit_growth()

    def __repr__(self) -> str:
        cost = f"{self.additions} additions, {self.shifts} shifts"
        return f"<LiftingNetwork of {len(self.outputs)} points, {cost}>"

    def __reduce__(self) -> tuple[type, tuple[object, object]]:
        return LiftingNetwork, (self.steps, self.outputs)

    def forward(self, x: ArrayLike, axis: int = -1) -> Array:
        """The coefficients of the integers along `axis`, as int32, or as int64 if they need it."""
        return self._run(numbers(x, "x", whole=True), axis, self.bit_growth, False)

    def inverse(self, y: ArrayLike, axis: int = -1) -> Array:
        """The integers that `forward` was given, bit for bit."""
        undone = [(target, source, -factor) for target, source, factor in reversed(self.steps)]
        growth = _core.LiftingNetwork(undone, self.outputs).bit_growth()
        return self._run(numbers(y, "y", whole=True), axis, growth, True)

    def _run(self, array: Array, axis: int, growth: int, undo: bool) -> Array:
        bits = 8 * array.itemsize + 1
        if bits + growth > 32 and array.size:
            bits = max(int(array.max()), ~int(array.min()), 127).bit_length() + 1
        if bits + growth > 64 and array.size:
            raise ValueError(f"values of {bits} bits may grow by {growth} bits, and overflow int64")
        dtype = np.dtype("i8" if bits + growth > 32 or array.itemsize == 8 else "i4")
        if array.dtype.name not in ("int32", *(("uint8", "int16", "uint16") * (dtype == "i4"))):
            array = array.astype(dtype, copy=False)
        result, source, target = along(array, axis, len(self.outputs), dtype)
        self._native.run(source, target, undo)
        return result


@dataclass(frozen=True, eq=False)
class NamedTransform:
    """An entry of the catalogue. `network` has its lifting steps, if it is made of them."""

    name: str
    matrix: Array = field(repr=False)
    credit: str
    published_additions: int | None
    network: LiftingNetwork | None
    _native: _core.NamedTransform = field(repr=False)


class TransformCost(NamedTuple):
    """The operations for one vector."""

    additions: int
    shifts: int
    multiplications: int


Transform: TypeAlias = str | NamedTransform | LiftingNetwork | ArrayLike


def _entry(found: _core.NamedTransform) -> NamedTransform:
    steps = found.lifting()
    network = None if steps is None else LiftingNetwork(steps.steps(), steps.outputs())
    facts = (found.name, found.matrix, found.credit, found.published_additions)
    return NamedTransform(*facts, network, found)


def catalogue() -> list[NamedTransform]:
    """The 8-point transforms that have a name, but for the exact KLTs."""
    return [_entry(found) for found in _core.catalogue()]


def find_transform(name: str, size: int = 8) -> NamedTransform:
    """A transform of the catalogue, in any letter case, or "klt:RHO"."""
    return _entry(_core.find_transform(name, size))


def named(transform: Transform) -> NamedTransform:
    """Whatever stands for a transform, as one type."""
    if isinstance(transform, NamedTransform):
        return transform
    if isinstance(transform, str):
        return find_transform(transform)
    if isinstance(transform, LiftingNetwork):
        found = _core.NamedTransform("the network", transform.matrix)
        found.set_lifting(transform._native)
        return _entry(found)
    return _entry(_core.NamedTransform("the matrix", doubles(transform, "a transform", 2)))


def cost_of(transform: Transform) -> TransformCost:
    """The cost of the transform's network, which is derived if need be, or of the plain product."""
    return TransformCost(*named(transform)._native.cost())


def export_source(
    transform: Transform,
    language: str,
    name: str,
    *,
    input_width: int = 8,
    pipelined: bool = False,
    test_bench: bool = False,
) -> str:
    """The transform of one vector in "c", "cpp" or "verilog". The options are for Verilog."""
    chosen = member(_core.SourceLanguage, language)
    return named(transform)._native.export_source(chosen, name, input_width, pipelined, test_bench)


def export_block(
    transform: Transform,
    language: str,
    name: str,
    *,
    steps: ArrayLike | None = None,
    test_bench: bool = False,
) -> str:
    """A whole 8×8 block in "c" or "verilog", with a quantiser if there are 8×8 whole `steps`."""
    table = None
    if steps is not None:
        table = narrowed(numbers(steps, "steps", whole=True), "u1", "steps").ravel().tolist()
        if len(table) != 64:
            raise ValueError(f"steps has {len(table)} entries, but a block needs 64")
    chosen = member(_core.SourceLanguage, language)
    text, why_no_inverse = named(transform)._native.export_block(chosen, name, table, test_bench)
    if why_no_inverse:
        warnings.warn(f"no inverse is written, because {why_no_inverse}", stacklevel=2)
    return text
