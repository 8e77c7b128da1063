"""What makes the package's objects behave as values."""

from typing import Any

import numpy as np


def identity(value: Any) -> Any:
    """Something hashable that is equal for equal values, also where they hold arrays."""
    if isinstance(value, np.ndarray):
        return value.shape, (value.astype(float) + 0.0).tobytes()
    return tuple(map(identity, value)) if isinstance(value, tuple) else value


def equal_tuples(ours: tuple[Any, ...], other: object) -> bool:
    return isinstance(other, tuple) and bool(identity(ours) == identity(other))


def read_only(array: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
    array.flags.writeable = False
    return array


class Value:
    """It is pickled, copied and compared as the `_arguments` of its constructor. An attribute is
    set once, because a plan may have been built from it."""

    def _arguments(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and equal_tuples(self._arguments(), other._arguments())

    def __hash__(self) -> int:
        return hash(identity(self._arguments()))

    def __setattr__(self, name: str, value: object) -> None:
        if name in vars(self):
            self.__delattr__(name)
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{name} is read-only; make a new {type(self).__name__} instead")
