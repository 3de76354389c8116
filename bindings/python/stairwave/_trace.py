"""Traces from arrays. Each is written as a table with every digit, and read as a file is."""

from __future__ import annotations

import io
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._error import StairwaveError

TimeUnit = Literal["s", "ms", "us", "ns"]

_ROWS_AT_ONCE = 65_536


class Trace:
    """Measured traffic from arrays, which are copied. Make one with `packets`, `amounts` or `requests`.

    Give it to `run` as `trace`, or as the value of a key such as `source`, `cov` or `arrivals`. Its `name` stands
    for it in the report's link and chart.
    """

    __slots__ = ("_file",)

    _file: tuple[str, bytes, str, str]
    """Its name, its table, and the terms that read that as traffic and as a log."""

    def __init__(self) -> None:
        raise TypeError("make a Trace with Trace.packets, Trace.amounts or Trace.requests")

    @classmethod
    def packets(
        cls, times: ArrayLike, sizes: ArrayLike, *, time_unit: TimeUnit | None = None, name: str = "packets"
    ) -> Trace:
        """Single packets: when each arrives, and its size in bytes.

        Times that are plain numbers need `time_unit`; `datetime64` and `timedelta64` have their own.
        """
        ticks, clock = _times("times", times, time_unit)
        amounts = _amounts("sizes", sizes)
        _require_length("sizes", amounts, "times", ticks)
        reading = f"kind:times,clock:{clock}"
        return cls._of(name, {f"time_{clock}": ticks, "bytes": amounts}, reading, reading)

    @classmethod
    def amounts(cls, values: ArrayLike, *, unit: str, slot: str, name: str = "amounts") -> Trace:
        """One amount or rate for each slot of time, such as the frames of a video or a monitor's readings.

        `unit` is that of the values, such as "B", "Mbit/s" or "requests". `slot` is the time for each, such as
        "40ms" or "30fps".
        """
        reading = f"kind:amounts,unit:{_quoted(_text('unit', unit, 'B'))},slot:{_quoted(_text('slot', slot, '40ms'))}"
        return cls._of(name, {"amount": _amounts("values", values)}, reading, "kind:amounts")

    @classmethod
    def requests(
        cls,
        arrivals: ArrayLike,
        durations: ArrayLike | None = None,
        *,
        time_unit: TimeUnit | None = None,
        name: str = "requests",
    ) -> Trace:
        """A log of requests: when each arrives, and how long it holds a server.

        `time_unit` is that of plain numbers in both arrays. Without `durations`, the study `servers` draws them
        from its key `service`. Other studies count the requests.
        """
        ticks, clock = _times("arrivals", arrivals, time_unit)
        columns = {f"time_{clock}": ticks}
        as_log = f"kind:times,clock:{clock}"
        as_traffic = f"{as_log},value:none,unit:requests"
        if durations is not None:
            lengths, unit = _times("durations", durations, time_unit, may_be_dates=False)
            _require_length("durations", lengths, "arrivals", ticks)
            columns[f"duration_{unit}"] = _amounts("durations", lengths)
            as_log += f",duration:duration_{unit}"
        return cls._of(name, columns, as_traffic, as_log)

    @classmethod
    def _of(cls, name: str, columns: dict[str, NDArray[Any]], as_traffic: str, as_log: str) -> Trace:
        trace = cls.__new__(cls)
        spelling = f"separator:{'comma' if len(columns) > 1 else 'none'},decimal:point"
        terms = f"trace({as_traffic},{spelling})", f"trace({as_log},{spelling})"
        trace._file = (_text("name", name, "uplink"), _table(columns), *terms)
        return trace

    def __repr__(self) -> str:
        return f"<stairwave.Trace {self._file[0]!r}>"


def _quoted(text: str) -> str:
    """`text` as one argument of a term, whatever it holds."""
    return '"' + text.replace('"', '""') + '"'


def _text(field: str, text: object, example: str) -> str:
    if not isinstance(text, str) or not text.strip():
        raise StairwaveError(field, f'is {text!r}; it must be text such as "{example}"')
    return text.strip()


def _column(field: str, values: ArrayLike) -> NDArray[Any]:
    if np.ma.is_masked(values):
        raise StairwaveError(field, "has masked entries; leave them out or fill them in")
    # NumPy would make objects of pandas's times with a zone. This gives them in UTC.
    dtype = getattr(values, "dtype", None)
    wanted = f"datetime64[{getattr(dtype, 'unit', 'ns')}]" if getattr(dtype, "tz", None) is not None else None
    try:
        column = np.asarray(values, dtype=wanted)
    except ValueError as error:
        raise StairwaveError(field, f"is not an array: {error}") from None
    if column.ndim != 1 or column.size == 0:
        raise StairwaveError(field, f"has the shape {column.shape}; it must be one row with at least one entry")
    return column


def _require_each(field: str, column: NDArray[Any], holds: NDArray[np.bool_], demand: str) -> None:
    if not holds.all():
        place = int(holds.argmin())
        raise StairwaveError(field, f"entry {place} is {column[place]}; it must be {demand}")


def _require_length(field: str, column: NDArray[Any], other_field: str, other: NDArray[Any]) -> None:
    if len(column) != len(other):
        raise StairwaveError(field, f"has the length {len(column)}, and {other_field} has {len(other)}")


def _numbers(field: str, column: NDArray[Any]) -> NDArray[Any]:
    if column.dtype.kind not in "iuf":
        raise StairwaveError(field, f"has the dtype {column.dtype}; convert it to integers or floats")
    _require_each(field, column, np.isfinite(column), "a finite number")
    return column


def _amounts(field: str, values: ArrayLike) -> NDArray[Any]:
    column = _numbers(field, _column(field, values))
    _require_each(field, column, column >= 0, "at least 0")
    return column


def _times(field: str, values: ArrayLike, unit: str | None, *, may_be_dates: bool = True) -> tuple[NDArray[Any], str]:
    """The times as numbers, and their unit. Whole numbers stay whole: a float cannot hold a date in nanoseconds."""
    units = get_args(TimeUnit)
    if unit is not None and unit not in units:
        raise StairwaveError("time_unit", f"is {unit!r}; it must be s, ms, us or ns")
    column = _column(field, values)
    kind = column.dtype.kind
    if kind not in ("iufmM" if may_be_dates else "iufm"):
        kinds = "numbers, timedelta64 or datetime64" if may_be_dates else "numbers or timedelta64"
        raise StairwaveError(field, f"has the dtype {column.dtype}; convert it to {kinds}")
    if kind in "mM":
        _require_each(field, column, ~np.isnat(column), "a time")
        own = np.datetime_data(column.dtype)[0]
        if own == "generic" or (kind == "m" and own in ("Y", "M")):
            raise StairwaveError(field, f"has the dtype {column.dtype}, whose unit is no fixed time")
        clock = own if own in units else "ns" if own in ("ps", "fs", "as") else "s"
        return column.astype(f"{kind}8[{clock}]").astype(np.int64), clock
    if unit is None:
        raise StairwaveError("time_unit", f"is needed, since {field} holds plain numbers; give s, ms, us or ns")
    return _numbers(field, column), unit


def _table(columns: dict[str, NDArray[Any]]) -> bytes:
    table = io.BytesIO()
    table.write(f"{','.join(columns)}\n".encode())
    for start in range(0, len(next(iter(columns.values()))), _ROWS_AT_ONCE):
        cells = (map(str, column[start : start + _ROWS_AT_ONCE].tolist()) for column in columns.values())
        table.write(("\n".join(map(",".join, zip(*cells, strict=True))) + "\n").encode())
    return table.getvalue()
