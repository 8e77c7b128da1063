"""The blocks of a picture, through the library's kernels."""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arguments import whole, whole_or_none
from ._arrays import Array, narrowed, numbers, refuse_stray
from ._networks import NamedTransform, Transform, find_transform, named
from ._values import Value, read_only

# The transforms whose kernels are compiled into the module.
SHIPPED = [find_transform(name) for name in ["T1", "T2", "T3", "T4", "L22", "L26", "L30"]]
DENSE_SAMPLES = ("uint8", "uint16", "int16", "float32", "float64")


def _shipped_name(transform: NamedTransform) -> str | None:
    def identity(entry: NamedTransform) -> object:
        network = entry.network
        return entry.matrix.tolist() if network is None else (network.steps, network.outputs)

    return next((entry.name for entry in SHIPPED if identity(entry) == identity(transform)), None)


def _target(out: Array | None, shape: tuple[int, ...], dtype: DTypeLike) -> Array:
    if out is None:
        return np.empty(shape, dtype)
    if not isinstance(out, np.ndarray) or out.dtype != dtype:
        raise TypeError(f"out must be an array of the type {np.dtype(dtype)}")
    if out.shape != shape or not out.flags.carray:
        raise ValueError(f"out must be writable and C-contiguous, with the shape {shape}")
    return out


def _deliver(result: Array, out: Array | None) -> Array:
    target = _target(out, result.shape, result.dtype)
    target[...] = result
    return target


class BlockTransform(Value):
    """Transforms each N×N block of a picture. `transform` is a name, a matrix or a network.

    With `steps`, one number or N×N, the coefficients of the normalised transform are quantised to
    int16, and `level_shift` first takes 128 from uint8 samples. Without steps a block A gives
    T @ A @ T.T for the matrix T as it is, or for a lifting network its reversible steps. A name
    such as "dct" takes the `size`, or else that of the steps.
    """

    def __init__(
        self,
        transform: Transform,
        steps: ArrayLike | None = None,
        level_shift: bool = False,
        *,
        size: int | None = None,
    ) -> None:
        self.steps = None if steps is None else read_only(np.array(numbers(steps, "steps"), float))
        size, count = whole_or_none(size, "size"), np.size(steps if steps is not None else 0)
        side = math.isqrt(count) if count > 1 and math.isqrt(count) ** 2 == count else 8
        entry = named(transform, side if size is None else size)
        self._matrix = np.ascontiguousarray(entry.matrix)
        _core.normalize_rows(self._matrix)  # Refuses what is not square and finite.
        self.transform, self.size, self.level_shift = entry, len(entry.matrix), bool(level_shift)
        if size not in (None, self.size):
            raise ValueError(f"size = {size}, but the transform has {self.size} points")
        self._kernels = self._choose_kernels()

    def _arguments(self) -> tuple[Any, ...]:
        return self.transform, self.steps, self.level_shift

    def _choose_kernels(self) -> Any:
        shipped, network = _shipped_name(self.transform), self.transform.network
        if self.steps is None:
            if self.level_shift:
                raise ValueError("a level shift is part of the quantiser, so it needs steps")
            return shipped and getattr(_core, "Exact" + shipped)()
        if self.steps.shape not in [(), (self.size, self.size), (self.size**2,)]:
            raise ValueError(
                f"steps must be one number or {self.size} × {self.size}, not {self.steps.shape}"
            )
        table = np.resize(self.steps, self.size**2).tolist()
        if shipped:
            return getattr(_core, "Quantizer" + shipped)(table, self.level_shift)
        if network is None:
            return _core.FixedPointTransform(self._matrix, table, self.level_shift)
        if self.size != 8:
            raise ValueError(f"a quantiser needs a network of size 8, but this one has {self.size}")
        return _core.LiftingQuantizer(network._native, table, self.level_shift)

    def __repr__(self) -> str:
        steps = (
            "no quantiser"
            if self.steps is None
            else f"steps {self.steps.min():g} to {self.steps.max():g}"
        )
        shift = ", level shift" * self.level_shift
        return f"<BlockTransform {self.transform.name}, {self.size}×{self.size}, {steps}{shift}>"

    def _has_kernel(self, samples: np.dtype[Any]) -> bool:
        residuals = samples == np.int16 and isinstance(self._kernels, _core.FixedPointTransform)
        if self._kernels and (samples == np.uint8 or residuals):
            return True
        if self.steps is not None:
            raise TypeError(
                f"a quantiser takes uint8 samples, or int16 residuals for a real matrix, and not "
                f"{samples}; convert the picture, or leave out the steps"
            )
        return False

    def forward(self, image: ArrayLike, out: Array | None = None) -> Array:
        """Rows of blocks × columns of blocks × N × N, after any leading axes of the `image`, such as
        frames. A partial block repeats the picture's edge. The result goes into `out` if given."""
        frames, n = numbers(image, "the picture"), self.size
        if frames.ndim < 2 or (frames.ndim > 2 and frames.shape[-1] in {3, 4} - {n}):
            raise ValueError(
                f"a picture has 2 dimensions, after any frames or channels, but not {frames.shape}"
            )
        if self.level_shift and frames.dtype == np.int16:
            warnings.warn("signed samples get no level shift; invert them as int16", stacklevel=2)
        if frames.ndim == 2:
            return self._forward(frames, out)
        # Frames of whole blocks, one below the other, are one picture.
        *leading, height, width = frames.shape
        if height % n != 0:
            frames = np.pad(frames, [(0, 0)] * len(leading) + [(0, -height % n), (0, 0)], "edge")
        shape = (*leading, -(-height // n), -(-width // n), n, n)
        rows = math.prod(shape[:-3])
        tall = None if out is None else _target(out, shape, getattr(out, "dtype", None))
        try:
            result = self._forward(
                frames.reshape(rows * n, width),
                None if tall is None else tall.reshape(rows, *shape[-3:]),
            )
        except ValueError:
            if self.steps is not None:
                refuse_stray("frame", frames, 8)
            raise
        return result.reshape(shape) if out is None else out

    def _forward(self, image: Array, out: Array | None) -> Array:
        samples, n = np.ascontiguousarray(image), self.size
        shape = (-(-len(samples) // n), -(-samples.shape[1] // n), n, n)
        network = self.transform.network
        if self._has_kernel(samples.dtype):
            out = _target(out, shape, np.int16)
            self._kernels.forward(samples, out)
        elif network and samples.dtype.kind != "f":
            padding = [(0, -length % n) for length in samples.shape]
            padded = np.pad(samples, padding, "edge") if padding != [(0, 0)] * 2 else samples
            columns = network.forward(padded.reshape(shape[0], n, shape[1], n), axis=1)
            out = _deliver(network.forward(columns).swapaxes(1, 2), out)
        else:
            out = _target(out, shape, np.float64)
            samples = samples if samples.dtype.name in DENSE_SAMPLES else samples.astype(float)
            _core.forward_dense(self._matrix, samples, out)
        return out

    def inverse(
        self,
        indices: ArrayLike,
        shape: tuple[int, ...] | None = None,
        dtype: DTypeLike = None,
        out: Array | None = None,
    ) -> Array:
        """The picture of these `indices`, cut to `shape`, and written into `out` if that is given.
        Indices and int16 coefficients give uint8, which saturates; ask for the `dtype` int16 to get
        residuals. Other coefficients give a type as wide."""
        blocks, n = numbers(indices, "the indices", whole=self.steps is not None), self.size
        if blocks.ndim < 4:
            raise ValueError(f"the indices must have 4 dimensions or more, not {blocks.shape}")
        *leading, rows, columns = blocks.shape[:-2]
        sides = (n * rows, n * columns) if shape is None else shape
        full = tuple(whole(side, "a side of shape") for side in sides)
        full = (*leading, *full) if len(full) == 2 else full
        if blocks.shape != (*full[:-2], *(-(-side // n) for side in full[-2:]), n, n):
            raise ValueError(
                f"blocks of the shape {blocks.shape} are not those of a picture of {full}"
            )
        if self.steps is not None:
            blocks = narrowed(blocks, "i2", "an index", 2)
        if not leading:
            return self._inverse(blocks, full, dtype, out)
        count = math.prod(leading) * rows
        dtype = getattr(out, "dtype", None) if dtype is None else dtype
        tall = self._inverse(
            blocks.reshape(count, columns, n, n), (count * n, full[-1]), dtype, None
        )
        frames = tall.reshape(*leading, rows * n, full[-1])[..., : full[-2], :]
        return np.ascontiguousarray(frames) if out is None else _deliver(frames, out)

    def _inverse(
        self, blocks: Array, shape: tuple[int, ...], dtype: DTypeLike, out: Array | None
    ) -> Array:
        n = self.size
        dtype = getattr(out, "dtype", None) if dtype is None else dtype
        wanted = np.dtype(np.uint8 if dtype is None else dtype)
        network = self.transform.network
        if self._has_kernel(wanted) and (self.steps is not None or blocks.dtype == np.int16):
            out = _target(out, tuple(shape), wanted)
            self._kernels.inverse(np.ascontiguousarray(blocks), out)
            return out
        if network and blocks.dtype.kind != "f":
            padded = network.inverse(network.inverse(blocks), axis=2).swapaxes(1, 2)
            image = padded.reshape(n * len(blocks), n * blocks.shape[1])[: shape[0], : shape[1]]
        else:
            image = np.empty(shape)
            _core.inverse_dense(self._matrix, np.ascontiguousarray(blocks, float), image)
        if dtype is None or wanted.kind == "f":
            return _deliver(image if dtype is None else image.astype(wanted), out)
        if not np.isfinite(image).all():
            raise ValueError(f"the picture is not finite, so it has no form in {wanted}")
        return _deliver(narrowed(image.round(), wanted, "the picture"), out)
