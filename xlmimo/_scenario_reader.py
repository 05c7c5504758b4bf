"""A scenario from the text of its TOML file. ``book/files.md`` describes the format."""

import dataclasses
import difflib
import re
import tomllib
from collections.abc import Collection
from typing import Any

from . import _checks
from ._files import quote
from .arrays import AntennaArray, ula, upa
from .scenario import Scenario

FORMAT_VERSION = 1
_KEYS = ("format_version", "max_power_ratio", *(f.name for f in dataclasses.fields(Scenario)))
_ARRAY_KEYS = {  # the first of each is required
    "linear": ("antennas", "spacing", "axis"),
    "planar": ("grid", "spacing"),
    "listed": ("positions",),
}
_ALL_ARRAY_KEYS = {"kind"}.union(*_ARRAY_KEYS.values())


def parse_scenario(text: str) -> Scenario:
    """Raises ``ValueError`` for anything that is wrong with the text."""
    try:
        return _scenario(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_syntax_message(str(error), text)) from None
    except RecursionError:
        raise ValueError("the lists are nested too deeply") from None
    except OverflowError:
        raise ValueError("a number is too large") from None
    except TypeError as error:
        raise ValueError(str(error)) from None


def cap_from_ratio(ratio: Any, n_antennas: int) -> float:
    """The cap that is ``ratio`` times a port's equal share."""
    times = _checks.number("max_power_ratio", ratio)
    if times < 1:
        raise ValueError(
            f"max_power_ratio is a multiple of the equal share and must be at least 1, "
            f"not {times:g}: for a share of the total, give max_power"
        )
    return times / (2 * n_antennas)


def _scenario(fields: dict[str, Any]) -> Scenario:
    # A newer file may hold keys unknown here, and its version is then the real cause.
    if "format_version" in fields:
        _check_version(fields["format_version"])
    _check_keys(fields, _KEYS, "")
    if fields.pop("format_version", None) is None:
        raise ValueError(f"format_version is missing: start with format_version = {FORMAT_VERSION}")
    array = _array(fields.pop("array")) if "array" in fields else Scenario().array
    for key, value in fields.items():
        _check_numbers(key, value)
    if "max_power_ratio" in fields:
        if "max_power" in fields:
            raise ValueError("max_power and max_power_ratio both set the cap: keep one")
        fields["max_power"] = cap_from_ratio(fields.pop("max_power_ratio"), len(array))
    return Scenario(array=array, **fields)


def _check_version(value: Any) -> None:
    version = _checks.count("format_version", value)
    if version > FORMAT_VERSION:
        raise ValueError(
            f"format_version {version} is newer than this xlmimo, which reads version "
            f"{FORMAT_VERSION}: install a newer xlmimo"
        )


def _array(table: Any) -> AntennaArray:
    if not isinstance(table, dict):
        raise ValueError('array must be a table, as in array.kind = "linear", array.antennas = 80')
    _check_keys(table, _ALL_ARRAY_KEYS, "array.")
    if "kind" not in table:
        raise ValueError('array.kind is missing: give "linear", "planar" or "listed"')
    kind = _checks.option("array.kind", table.pop("kind"), tuple(_ARRAY_KEYS))
    keys = _ARRAY_KEYS[kind]
    for key, value in table.items():
        if key not in keys:
            raise ValueError(f"a {kind} array has no array.{key}: its keys are {', '.join(keys)}")
        if key != "axis":
            _check_numbers(f"array.{key}", value)
    if keys[0] not in table:
        raise ValueError(f"array.{keys[0]} is missing: a {kind} array needs it")
    size = table.pop(keys[0])
    if kind == "listed":
        return AntennaArray(size)
    if kind == "linear":
        return ula(_checks.count("array.antennas", size, most=_checks.MAX_ANTENNAS), **table)
    if not isinstance(size, list) or len(size) != 2:
        raise ValueError(f"array.grid must be [elements along x, along y], not {quote(size)}")
    n_x, n_y = (_checks.count("array.grid", n) for n in size)
    return upa(n_x, n_y, **table)


def _check_keys(table: dict[str, Any], known: Collection[str], prefix: str) -> None:
    for key in table:
        if key in known:
            continue
        if prefix and key in _KEYS:
            raise ValueError(f"{key} is not a key of the array: move it above the [array] line")
        names = {name: prefix + name for name in sorted(known)}
        names = {name: f"array.{name}" for name in _ALL_ARRAY_KEYS} | names
        typed = key[:100].lower()
        near = difflib.get_close_matches(typed, names, n=1) or [n for n in names if typed in n]
        mend = f"did you mean {names[min(near)]}?" if near else "xlmimo template shows every key"
        raise ValueError(f"unknown key {quote(prefix + key)}: {mend}")


def _check_numbers(key: str, value: Any) -> None:
    """NumPy would read ``true`` in a list as 1."""
    if type(value) is list:
        for entry in value:
            _check_numbers(key, entry)
    elif type(value) not in (int, float):
        raise ValueError(f"{key} must hold numbers, without quotes or units, not {quote(value)}")


def _syntax_message(cause: str, text: str) -> str:
    found = re.search(r"line (\d+), column", cause)
    line = text.split("\n")[int(found[1]) - 1] if found else text.rstrip().rpartition("\n")[2]
    setting = line.partition("#")[0].strip()
    if not setting.isascii():
        mend = ": type plain quotes, spaces and minus signs"
    elif re.search(r"= *-?\d+,\d", setting):
        mend = ": write a decimal point, and put a list in [brackets]"
    else:
        mend = ""
    return f"not valid TOML: {cause} in {quote(setting)}{mend}"
