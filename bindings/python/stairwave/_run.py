"""Python's values as the keys and files of a link."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Set
from datetime import timedelta
from keyword import iskeyword
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypeAlias, TypeGuard

import numpy as np

from . import _native
from ._error import StairwaveError
from ._report import File, Report
from ._trace import Trace

Given: TypeAlias = str | os.PathLike[str] | Trace
Value: TypeAlias = Given | float | timedelta | np.generic | Iterable["Value"]

_MOST_THREADS = 1024


def run(
    link: str,
    /,
    *,
    preset: str | int | None = None,
    trace: Given | Iterable[Given] | None = None,
    threads: int | None = None,
    **keys: Value | None,
) -> Report:
    """Compute a link.

    Other threads go on meanwhile, and Ctrl-C raises `KeyboardInterrupt` at once.

    Args:
        link: A study's name, a bare link such as "stairwave?alpha=2.8", or the page's whole address.
        preset: A preset of the study to start from: its name, a part of that, or its number from 1.
        trace: A file's path or a `Trace`, or several, for the link's `trace(…)` terms or its default source.
        threads: How many cores a simulation or a map uses. The default is all; the digits do not depend on it.
        **keys: Keys of the study, which override the link's. A value is text as in a link, a number, a bool, a
            `timedelta`, a `Trace` or a `Path`. A sequence is a sweep, or the values of a repeated key. `None` is
            as if the key was not given. Write `from_` and `as_` for the keys that are Python's keywords.

    Raises:
        StairwaveError: At the key or the argument that cannot be used.
    """
    if not isinstance(link, str):
        raise StairwaveError("link", f"must be text, and not {type(link).__name__}")
    if threads is not None and not (isinstance(threads, Integral) and 1 <= threads <= _MOST_THREADS):
        raise StairwaveError("threads", f"is {threads!r}; it must be a whole number from 1 to {_MOST_THREADS}")
    files: list[File] = []
    if trace is not None:
        for given in _entries(trace):
            _place("trace", given, files)
    settings = [_setting(name, value, files) for name, value in keys.items() if value is not None]
    return Report(_native.Run(link, None if preset is None else str(preset), settings, files, threads), files)


def _is_sequence(value: object) -> TypeGuard[Iterable[Any]]:
    is_ordered = isinstance(value, Iterable) and not isinstance(value, str | bytes | bytearray | Mapping | Set)
    return is_ordered and getattr(value, "ndim", 1) > 0


def _entries(value: object) -> list[object]:
    # A DataFrame would give the names of its columns.
    if getattr(value, "ndim", 0) > 1:
        return list(np.asarray(value))
    return list(value) if _is_sequence(value) else [value]


def _place(field: str, given: object, files: list[File]) -> int:
    """The place of `given` among `files`, to which it is added if it is new."""
    file: File
    if isinstance(given, Trace):
        file = given._file
    elif isinstance(given, str | os.PathLike):
        file = Path(os.path.expanduser(os.fsdecode(given)))
        # Only the command line takes this name for standard input.
        if file == Path("-"):
            file = file.absolute()
    else:
        raise StairwaveError(field, f"must be a path or a Trace, and not {type(given).__name__}; see stairwave.Trace")
    if file not in files:
        files.append(file)
    return files.index(file)


def _setting(name: str, value: object, files: list[File]) -> tuple[str, list[str | int]]:
    key = name[:-1] if name.endswith("_") and iskeyword(name[:-1]) else name
    items: list[str | int] = []
    for entry in _entries(value):
        if isinstance(entry, Trace | os.PathLike):
            items.append(_place(key, entry, files))
        else:
            items.append(",".join(_text(key, point) for point in _entries(entry)))
    if not items:
        raise StairwaveError(key, "is empty; give at least one value, or None")
    return key, items


def _text(key: str, value: object) -> str:
    if type(value) is np.ndarray and value.ndim == 0:
        value = value[()]
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return "1" if value else "0"
    if isinstance(value, timedelta):
        return f"{value.total_seconds()}s"
    # NumPy counts its times among the integers.
    if isinstance(value, np.timedelta64):
        unit = np.datetime_data(value.dtype)[0]
        if unit in ("generic", "Y", "M"):
            raise StairwaveError(key, f"has the dtype {value.dtype}, whose unit is no fixed time")
        return f"{value / np.timedelta64(1, 's')}s"
    # A float32 prints as the short decimal that it was made from.
    if isinstance(value, np.floating):
        return str(value)
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value))
    raise StairwaveError(key, f"cannot be a {type(value).__name__}; give text, a number, or a sequence of those")
