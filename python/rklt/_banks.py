"""Banks of transforms, fitted to residuals or made from the model alone."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Progress, callback, ignored, real, whole
from ._arrays import numbers
from ._directional import weights_of
from ._entries import BankEntry, checked_entry, entry_of
from ._values import Value, read_only

LONGEST_LIST = 4096


def items_of(given: Any, name: str, least: int = 0) -> tuple[Any, ...]:
    """As many as a bank's file can hold."""
    if not isinstance(given, Iterable) or isinstance(given, str):
        raise TypeError(f"{name} must be a list, but is {given!r:.60}")
    items = tuple(given)
    if not least <= len(items) <= LONGEST_LIST:
        raise ValueError(f"{name} must have {least} to {LONGEST_LIST} items, but has {len(items)}")
    return items


def _entries(given: Any, name: str, least: int) -> tuple[BankEntry, ...]:
    items = items_of(given, name, least)
    return tuple(checked_entry(entry, f"{name}[{k}]") for k, entry in enumerate(items))


def _modes(given: Any, name: str) -> tuple[int, ...]:
    modes = tuple(whole(mode, name) for mode in items_of(given, name))
    if not all(0 <= mode <= 32767 for mode in modes):
        raise ValueError(f"{name} must be from 0 to 32767")
    return modes


class Bank(Value):
    """The `entries` for blocks of one shape. It serves the prediction `modes` of a codec, and its
    `transposed_modes` on the transposed block; with neither, it serves all other modes.

    `fit_bank` also fills in `choices`, the best entry for each of its blocks, and `gain`. That is
    the per cent of the DCT's modelled bits that are saved on the blocks that it set aside, or None
    if they were too few."""

    def __init__(
        self,
        entries: Iterable[BankEntry],
        modes: Iterable[int] = (),
        transposed_modes: Iterable[int] = (),
        choices: ArrayLike | None = None,
        gain: float | None = None,
    ) -> None:
        self.entries = _entries(entries, "entries", 1)
        self.shape = self.entries[0].shape
        for k, entry in enumerate(self.entries):
            if entry.shape != self.shape:
                raise ValueError(
                    f"entries[{k}] is for {entry.shape}, but the first for {self.shape}"
                )
        self.modes = _modes(modes, "modes")
        self.transposed_modes = _modes(transposed_modes, "transposed_modes")
        self.choices = (
            None if choices is None else read_only(numbers(choices, "choices", 1, True).copy())
        )
        self.gain = None if gain is None else real(gain, "gain")

    def _arguments(self) -> tuple[Any, ...]:
        return self.entries, self.modes, self.transposed_modes, self.choices, self.gain

    def __repr__(self) -> str:
        return f"<Bank {self.shape[0]}×{self.shape[1]}, {len(self.entries)} entries>"


def fit_bank(
    blocks: ArrayLike,
    pairs: int = 3,
    kernels: int = 4,
    step: float = 18.0,
    outputs: int = 32,
    bits: int = 8,
    *,
    direction: float | None = None,
    predictor: ArrayLike = "ideal",
    fixed: Iterable[BankEntry] | None = None,
    progress: Progress = None,
) -> Bank:
    """The bank that codes the residuals in the fewest bits at that `step` of the quantiser.
    `blocks` is blocks × rows × columns, and may hold any number of blocks.

    The bank has the `fixed` entries, which are by default the DCT alone. Then come so many
    separable `pairs`, and so many `kernels` with that many `outputs` in whole numbers of `bits`.
    Give the `direction` of the prediction if it has one, and your `predictor` as for
    `residual_covariance`. `progress` is called with the share of the work that is done."""
    kept = None if fixed is None else _entries(fixed, "fixed", 0)
    options = _core.BankOptions(
        whole(pairs, "pairs"),
        whole(kernels, "kernels"),
        real(step, "step"),
        whole(outputs, "outputs"),
        whole(bits, "bits"),
        None if direction is None else real(direction, "direction"),
        weights_of(predictor),
        None if kept is None else [entry._native for entry in kept],
    )
    aimed = direction is not None or not isinstance(predictor, str) or predictor != "ideal"
    if kernels == 0 and (aimed or (outputs, bits) != (32, 8)):
        ignored("outputs, bits, direction and predictor apply only to kernels, and there are none")
    stack = numbers(blocks, "blocks", 3)
    if stack.dtype.str[1:] not in ("i1", "i2", "i4", "i8", "u1", "u2", "f4", "f8"):
        stack = stack.astype(np.float64)
    found, choices, gain = _core.fit_bank(stack, options, callback(progress))
    first = kept or ()
    return Bank((*first, *map(entry_of, found[len(first) :])), choices=choices, gain=gain)


def model_bank(
    height: int,
    width: int,
    pairs: int = 3,
    kernels: int = 4,
    outputs: int = 32,
    bits: int = 8,
    *,
    direction: float | None = None,
    predictor: ArrayLike = "ideal",
    fixed: Iterable[BankEntry] | None = None,
) -> Bank:
    """A bank from the model alone, for blocks of `height` × `width`. `pairs`, `kernels`, `outputs`,
    `bits`, `direction`, `predictor` and `fixed` are those of `fit_bank`."""
    shape = whole(height, "height"), whole(width, "width")
    if not set(shape) <= {4, 8, 16, 32, 64}:
        raise ValueError(f"the height and the width must be 4, 8, 16, 32 or 64, but are {shape}")
    bank = fit_bank(
        np.zeros((0, *shape)),
        pairs,
        kernels,
        outputs=outputs,
        bits=bits,
        direction=direction,
        predictor=predictor,
        fixed=fixed,
    )
    return Bank(bank.entries)
