"""What makes the package's objects behave as values."""

import functools
from collections.abc import Callable
from types import MemberDescriptorType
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


def rebuild(kind: type["Value"], base: type["Value"], arguments: tuple[Any, ...]) -> "Value":
    """An object of a user's subclass, without its own constructor. Stored pickles name this."""
    value = object.__new__(kind)
    base.__init__(value, *arguments)
    return value


def _sealing(constructor: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(constructor)
    def construct(self: "Value", /, *arguments: Any, **keywords: Any) -> None:
        before = dict(vars(self))
        constructor(self, *arguments, **keywords)
        now = vars(self).items()
        built = (name for name, value in now if name not in before or before[name] is not value)
        self._built = frozenset([*built, "_built"])

    return construct


class Value:
    """It is compared as the `_arguments` of its constructor, and pickled and copied as those and
    any attributes of the user's own. What the constructor has set is read-only, because a plan may
    have been built from it."""

    _built: frozenset[str] = frozenset()

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        if Value in cls.__bases__:
            cls.__init__ = _sealing(cls.__init__)  # type: ignore[method-assign]

    def _arguments(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def __getstate__(self) -> Any:
        """As that of any object from Python 3.11 on."""
        members = (member for kind in type(self).__mro__ for member in vars(kind).values())
        names = [member.__name__ for member in members if isinstance(member, MemberDescriptorType)]
        slots = {name: getattr(self, name) for name in names if hasattr(self, name)}
        return (self._own(vars(self)), slots) if slots else vars(self).copy()

    def _own(self, attributes: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in attributes.items() if name not in self._built}

    def __reduce__(self) -> tuple[Any, ...]:
        base = next(kind for kind in type(self).__mro__ if Value in kind.__bases__)
        arguments, state = base._arguments(self), self.__getstate__()  # type: ignore[attr-defined]
        state = self._own(state) if isinstance(state, dict) else state
        if type(self) is base:
            return base, arguments, state or None
        return rebuild, (type(self), base, arguments), state

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and equal_tuples(self._arguments(), other._arguments())

    def __hash__(self) -> int:
        return hash(identity(self._arguments()))

    def _check_writable(self, name: str) -> None:
        if name in self._built:
            raise AttributeError(f"{name} is read-only; make a new {type(self).__name__} instead")

    def __setattr__(self, name: str, value: object) -> None:
        self._check_writable(name)
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        self._check_writable(name)
        super().__delattr__(name)
