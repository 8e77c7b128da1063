"""From whatever a caller gives to the numbers and words that the compiled module takes."""

import warnings
from collections.abc import Callable, Iterable
from enum import Enum
from typing import Any, TypeAlias, TypeVar

import numpy as np

Member = TypeVar("Member", bound=Enum)
Progress: TypeAlias = Callable[[float], object] | None


def real(given: Any, name: str) -> float:
    is_text = isinstance(given, str | bytes)
    if is_text or np.ndim(given) != 0 or np.iscomplexobj(given) or not hasattr(given, "__float__"):
        raise TypeError(f"{name} must be one real number, but is {given!r:.60}")
    try:
        return float(given)
    except OverflowError:
        raise ValueError(f"{name} is too large for a float") from None


def whole(given: Any, name: str) -> int:
    value = real(given, name)
    if not value.is_integer():
        raise TypeError(f"{name} must be a whole number, but is the float {value}")
    if abs(value) >= 2**31:
        raise ValueError(f"{name} = {value:.0f} is far outside its valid range")
    return int(value)


def whole_or_none(given: Any, name: str) -> int | None:
    return None if given is None else whole(given, name)


def text(given: Any, name: str) -> str:
    if not isinstance(given, str):
        raise TypeError(f"{name} must be a string, but is {given!r:.60}")
    return given.encode(errors="replace").decode()


def one_of(choices: Iterable[str], given: Any, name: str) -> str:
    if text(given, name) not in choices:
        raise ValueError(f"{name} = {given!r} is not one of {', '.join(choices)}")
    return str(given)


def member(choices: type[Member], given: Any, name: str) -> Member:
    return choices[one_of(choices.__members__, given, name)]


def callback(progress: Progress) -> Callable[[float], object]:
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function of one number, but is {progress!r:.60}")
    return float if progress is None else progress


def ignored(reason: str, stacklevel: int = 2) -> None:
    """Warns of an argument that has no effect, where `warnings.warn` in the caller would."""
    warnings.warn(f"an argument is ignored: {reason}", stacklevel=stacklevel + 1)
