"""Transforms as values: lifting networks, the catalogue, costs and source code."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import ignored, member, real, text, whole
from ._arrays import Array, along, doubles, narrowed, numbers
from ._values import Value, equal_tuples, identity, read_only


def _step(step: Sequence[float]) -> tuple[int, int, float]:
    if np.shape(step) != (3,):
        raise ValueError(f"a step is (target, source, factor), but one is {step!r:.60}")
    return whole(step[0], "a target"), whole(step[1], "a source"), real(step[2], "a factor")


def _bits(array: Array) -> int:
    return max(int(array.max(initial=0)), ~int(array.min(initial=0)), 127).bit_length() + 1


class LiftingNetwork(Value):
    """`steps` are (target, source, factor), each x[target] += factor * x[source] with a factor of
    plus or minus a power of two. `outputs` lists the signal that holds each coefficient."""

    def __init__(self, steps: Sequence[tuple[int, int, float]], outputs: Sequence[int]) -> None:
        order = [whole(output, "an output") for output in outputs]
        self._native = _core.LiftingNetwork([_step(step) for step in steps], order)
        self.steps, self.outputs = tuple(self._native.steps()), tuple(self._native.outputs())
        self.matrix: Array = read_only(self._native.matrix())
        self.additions, self.shifts = len(self.steps), self._native.shifts()
        self.bit_growth = self._native.bit_growth()

    def __repr__(self) -> str:
        cost = f"{self.additions} additions, {self.shifts} shifts"
        return f"<LiftingNetwork of {len(self.outputs)} points, {cost}>"

    def _arguments(self) -> tuple[Any, ...]:
        return self.steps, self.outputs

    def forward(self, x: ArrayLike, axis: int = -1) -> Array:
        """The coefficients of the integers along `axis` of `x`, as int32, or as int64 if need be."""
        return self._run(numbers(x, "x", whole=True), axis, self.bit_growth, False)

    def inverse(self, y: ArrayLike, axis: int = -1) -> Array:
        """The integers that `forward` was given, bit for bit, from those along `axis` of `y`."""
        undone = [(target, source, -factor) for target, source, factor in reversed(self.steps)]
        growth = _core.LiftingNetwork(undone, self.outputs).bit_growth()
        return self._run(numbers(y, "y", whole=True), axis, growth, True)

    def _run(self, array: Array, axis: int, growth: int, undo: bool) -> Array:
        bits = 8 * array.itemsize + 1
        if bits + growth > 32 and array.size:
            bits = _bits(array)
        dtype = np.dtype("i8" if bits + growth > 32 or array.itemsize == 8 else "i4")
        if array.dtype.name not in ("int32", *(("uint8", "int16", "uint16") * (dtype == "i4"))):
            array = array.astype(dtype, copy=False)
        result, source, target = along(array, axis, len(self.outputs), dtype)
        self._native.run(source, target, undo)
        # Sums that wrap can be undone too. So an inverse is right if its result cannot overflow.
        if bits + growth > 64 and array.size:
            if not undo or bits > 64 or _bits(result) + self.bit_growth > 64:
                raise ValueError(f"values of {bits} bits may grow by {growth}, and overflow int64")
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

    def _facts(self) -> tuple[Any, ...]:
        return self.name, self.matrix, self.credit, self.published_additions, self.network

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NamedTransform) and equal_tuples(self._facts(), other._facts())

    def __hash__(self) -> int:
        return hash(identity(self._facts()))

    def __reduce__(self) -> tuple[Any, ...]:
        """Stored pickles name `find_transform` and `named`, so those stay in this module."""
        labels = {key: getattr(self, key) for key in ["name", "credit", "published_additions"]}
        if self._native.credit:
            return find_transform, (self._native.name, len(self.matrix)), labels
        return named, (self.network or self.matrix,), labels


class TransformCost(NamedTuple):
    """The operations for one vector."""

    additions: int
    shifts: int
    multiplications: int


class WithMatrix(Protocol):
    @property
    def matrix(self) -> Array:
        ...


Transform: TypeAlias = str | WithMatrix | ArrayLike


def _entry(found: _core.NamedTransform) -> NamedTransform:
    steps = found.lifting()
    network = None if steps is None else LiftingNetwork(steps.steps(), steps.outputs())
    facts = (found.name, read_only(np.array(found.matrix)), found.credit, found.published_additions)
    return NamedTransform(*facts, network, found)


def catalogue() -> list[NamedTransform]:
    """The 8-point transforms that have a name, but for the exact KLTs."""
    return [_entry(found) for found in _core.catalogue()]


def find_transform(name: str, size: int = 8) -> NamedTransform:
    """The transform of the catalogue with this `name` in any letter case, or "klt:RHO", or
    "klt:FIRST:LAST". The KLTs, the DCT, the DST-VII and the WHT come in any `size`."""
    return _entry(_core.find_transform(text(name, "name"), whole(size, "size")))


def named(transform: Transform, size: int = 8) -> NamedTransform:
    """Whatever stands for a transform, as one type. `size` is for a name."""
    if isinstance(transform, NamedTransform):
        return transform
    if isinstance(transform, str):
        return find_transform(transform, size)
    network = getattr(transform, "network", transform)
    if isinstance(network, LiftingNetwork):
        found = _core.NamedTransform("the network", doubles(network.matrix, "a transform", 2))
        found.set_lifting(network._native)
        return _entry(found)
    matrix: Any = getattr(transform, "matrix", transform)
    return _entry(_core.NamedTransform("the matrix", doubles(matrix, "a transform", 2)))


def all_named(*transforms: Transform, size: int | None = None) -> list[NamedTransform]:
    """A name takes the `size`, or else that of a transform that is no name, or else 8."""
    known = [given if isinstance(given, str) else named(given) for given in transforms]
    if size is None:
        size = next((len(entry.matrix) for entry in known if not isinstance(entry, str)), 8)
    return [named(entry, size) for entry in known]


def cost_of(transform: Transform) -> TransformCost:
    """The cost of the network of `transform`, which is derived if need be, or of the product."""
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
    """`transform` for one vector, as a function, type or module with this `name`. The `language` is
    "c", "cpp" or "verilog". In Verilog, inputs have `input_width` bits, `pipelined` puts a register
    after every adder, and `test_bench` adds a module that checks it."""
    chosen = member(_core.SourceLanguage, language, "language")
    options = (whole(input_width, "input_width"), bool(pipelined), bool(test_bench))
    if language != "verilog" and options != (8, False, False):
        ignored("input_width, pipelined and test_bench apply only to Verilog")
    return named(transform)._native.export_source(chosen, text(name, "name"), *options)


def export_block(
    transform: Transform,
    language: str,
    name: str,
    *,
    steps: ArrayLike | None = None,
    test_bench: bool = False,
) -> str:
    """`transform` for a whole 8×8 block, under this `name`, in the `language` "c" or "verilog". With
    8×8 whole `steps` it has a quantiser. `test_bench` adds a Verilog module that checks it."""
    table = None
    if steps is not None:
        listed = np.array([whole(step, "a step") for step in numbers(steps, "steps").flat])
        table = narrowed(listed, "u1", "steps").tolist()
        if len(table) != 64:
            raise ValueError(f"steps has {len(table)} entries, but a block needs 64")
    chosen = member(_core.SourceLanguage, language, "language")
    options = (chosen, text(name, "name"), table, bool(test_bench))
    source, why_no_inverse = named(transform)._native.export_block(*options)
    if why_no_inverse:
        warnings.warn(f"no inverse is written, because {why_no_inverse}", stacklevel=2)
    return source
