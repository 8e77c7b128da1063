"""Reading and writing the file of a bank. docs/banks.md states the format."""

import json
import os
import secrets
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from ._banks import LONGEST_LIST, Bank, items_of
from ._design import KltPair
from ._directional import DirectionalModel
from ._entries import BankEntry, SecondaryKernel

FORMAT, VERSION = "rklt bank", 3
DUALS = {"vertical_dual": "vertical", "horizontal_dual": "horizontal"}


class _Object(dict[str, Any]):
    """It keeps all of its keys, since a dict would take the last of two equal ones."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.given = [key for key, _ in pairs]


class _Node:
    """A value of the file, which knows its place there."""

    def __init__(self, value: Any, place: str = "") -> None:
        self.value, self.place = value, place

    def refuse(self, why: str) -> NoReturn:
        raise ValueError(f"{self.place or 'the file'} {why}")

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, dict) and key in self.value

    def __getitem__(self, key: str) -> "_Node":
        if key not in self:
            self.refuse(f'lacks "{key}"')
        return _Node(self.value[key], f"{self.place}.{key}" if self.place else key)

    def allow_only(self, *keys: str) -> None:
        if not isinstance(self.value, _Object):
            self.refuse("must be an object")
        for k, key in enumerate(self.value.given):
            if key not in keys:
                self.refuse(f"has the unknown key {json.dumps(key[:40])}")
            if key in self.value.given[:k]:
                self.refuse(f'has the key "{key}" twice')

    def items(self, least: int, most: int = LONGEST_LIST) -> list["_Node"]:
        if not isinstance(self.value, list) or not least <= len(self.value) <= most:
            self.refuse(f"must be a list of {least} to {most} items")
        return [_Node(item, f"{self.place}[{k}]") for k, item in enumerate(self.value)]

    def whole(self, least: int, most: int) -> int:
        if type(self.value) is not int or not least <= self.value <= most:
            self.refuse(f"must be a whole number from {least} to {most}")
        return self.value

    def real(self) -> float:
        if type(self.value) not in (int, float) or not abs(self.value) <= sys.float_info.max:
            self.refuse("must be a number")
        return float(self.value)

    def matrix(self, columns: int) -> list[list[int]]:
        rows = self.items(1, 64)
        for row in rows:
            if len(row.items(1)) != columns:
                row.refuse(f"must have {columns} numbers")
        return [[number.whole(-32767, 32767) for number in row.items(1)] for row in rows]


def _kernel_at(node: _Node) -> SecondaryKernel:
    node.allow_only("height", "width", "shift", "matrix", "dual_shift", "dual", "model", "refined")
    height, width = node["height"].whole(4, 32), node["width"].whole(4, 32)
    more: dict[str, Any] = {}
    if "dual" in node or "dual_shift" in node:
        more["dual"] = node["dual"].matrix(height * width)
        more["dual_shift"] = node["dual_shift"].whole(1, 15)
    if "model" in node:
        node["model"].allow_only(*DirectionalModel._fields)
        more["model"] = tuple(node["model"][key].real() for key in DirectionalModel._fields)
    if "refined" in node:
        more["refined"] = node["refined"].value
        if not isinstance(more["refined"], bool):
            node["refined"].refuse("must be true or false")
    matrix = node["matrix"].matrix(height * width)
    return SecondaryKernel(matrix, height, width, node["shift"].whole(1, 15), **more)


def _entry_at(node: _Node, height: int, width: int) -> BankEntry:
    node.allow_only("vertical", "horizontal", *DUALS, "ends", "secondary")
    sides = {"vertical": height, "horizontal": width}
    parts: dict[str, Any] = {key: node[key].matrix(side) for key, side in sides.items()}
    parts |= {dual: node[dual].matrix(sides[key]) for dual, key in DUALS.items() if dual in node}
    if "ends" in node:
        node["ends"].allow_only(*KltPair._fields)
        parts["ends"] = [[end.real() for end in node["ends"][key].items(2, 2)] for key in sides]
    if "secondary" in node:
        parts["secondary"] = _kernel_at(node["secondary"])
    try:
        return BankEntry(**parts)
    except ValueError as error:
        node.refuse(f"cannot run: {error}")


def _class_at(node: _Node) -> Bank:
    node.allow_only("height", "width", "modes", "transposed_modes", "entries")
    height, width = node["height"].whole(4, 64), node["width"].whole(4, 64)
    modes, transposed = (
        [mode.whole(0, 32767) for mode in node[key].items(0)] if key in node else []
        for key in ["modes", "transposed_modes"]
    )
    return Bank(
        [_entry_at(entry, height, width) for entry in node["entries"].items(1)], modes, transposed
    )


def _classes_in(text: bytes) -> list[Bank]:
    try:
        root = _Node(json.loads(text, object_pairs_hook=_Object))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is not JSON: {error}") from None
    if "format" not in root or root["format"].value != FORMAT:
        root.refuse(f'is not a bank: its "format" must be "{FORMAT}"')
    if (version := root["version"].whole(VERSION, 1000000)) > VERSION:
        root["version"].refuse(f"is {version}, which needs a newer rklt; this one reads {VERSION}")
    root.allow_only("format", "version", "classes")
    return [_class_at(node) for node in root["classes"].items(1)]


def read_bank(path: str | os.PathLike[str]) -> list[Bank]:
    """The classes of the bank file at `path`. A ValueError names the place of any damage."""
    try:
        return _classes_in(Path(path).read_bytes())
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _kernel_fields(kernel: SecondaryKernel) -> dict[str, Any]:
    fields: dict[str, Any] = {"height": kernel.height, "width": kernel.width}
    if kernel.model:
        fields["model"] = kernel.model._asdict()
    if kernel.refined:
        fields["refined"] = True
    fields |= {"shift": kernel.shift, "matrix": kernel.matrix.tolist()}
    if kernel.dual_shift != kernel.shift or not np.array_equal(kernel.dual, kernel.matrix):
        fields |= {"dual_shift": kernel.dual_shift, "dual": kernel.dual.tolist()}
    return fields


def _entry_fields(entry: BankEntry) -> dict[str, Any]:
    fields: dict[str, Any] = {"ends": entry.ends._asdict()} if entry.ends else {}
    fields |= {"vertical": entry.vertical.tolist(), "horizontal": entry.horizontal.tolist()}
    for dual, key in DUALS.items():
        if (table := getattr(entry, dual).tolist()) != fields[key]:
            fields[dual] = table
    if entry.secondary:
        fields["secondary"] = _kernel_fields(entry.secondary)
    return fields


def _compact(fields: dict[str, Any]) -> str:
    return json.dumps(fields, separators=(",", ":"))


def _with_lines(fields: dict[str, Any], key: str, lines: Iterable[str]) -> str:
    """An object whose last `key` is a list with an item on each line."""
    return _compact(fields)[:-1] + f',"{key}":[\n' + ",\n".join(lines) + "]}"


def _class_text(bank: object) -> str:
    if not isinstance(bank, Bank):
        raise TypeError(f"each of the classes must be a Bank, but one is {bank!r:.60}")
    height, width = bank.shape
    modes = {"modes": bank.modes, "transposed_modes": bank.transposed_modes}
    lines = (_compact(_entry_fields(entry)) for entry in bank.entries)
    return _with_lines({"height": height, "width": width, **modes}, "entries", lines)


def write_bank(path: str | os.PathLike[str], classes: Bank | Iterable[Bank]) -> None:
    """Stores one Bank, or several as the `classes` of one file, without their choices and gains.
    A failure leaves what was at `path`."""
    banks = items_of([classes] if isinstance(classes, Bank) else classes, "classes", 1)
    text = _with_lines({"format": FORMAT, "version": VERSION}, "classes", map(_class_text, banks))
    target = Path(path).resolve()
    if target.exists() and not target.is_file():
        raise ValueError(f"{path} is not a regular file")
    temporary = target.with_name(f".rklt-{secrets.token_hex(8)}")
    try:
        with open(temporary, "xb") as file:
            file.write(text.encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        temporary.unlink(missing_ok=True)
