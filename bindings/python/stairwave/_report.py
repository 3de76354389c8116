"""A result as arrays, a table and a picture."""

from __future__ import annotations

import json
import math
from base64 import b64encode
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._error import StairwaveError

if TYPE_CHECKING:
    import pandas as pd

File: TypeAlias = Path | tuple[str, bytes, str, str]


class Table(TypedDict):
    """Text for results that do not follow the sweep."""

    title: str
    header: list[str]
    rows: list[list[str]]


class Command(TypedDict):
    """Settings for another program."""

    title: str
    text: str


class Report:
    """What `run` gives, under the names of the command line's JSON. NaN stands where that has `null`."""

    link: str
    """The link that gives this report, with its main defaults written out."""
    finding: str
    """The main result, as a sentence."""
    scalars: dict[str, float]
    columns: dict[str, NDArray[np.float64]]
    """One entry for each point of the sweep, which is the first column. `report[name]` gives one too."""
    units: dict[str, str]
    """The unit of each scalar and column, such as "s", "B" or "bit/s", and "" for a plain number."""
    notes: list[str]
    warnings: list[str]
    """Those of the notes that limit the trust in the result."""
    tables: list[Table]
    commands: list[Command]

    def __init__(self, run: _native.Run, files: list[File]) -> None:
        """Not for users: call `run`."""
        self._run: _native.Run | None = run
        self._files = files
        self._svg: str | None = None
        data = json.loads(run.json())
        self.link = data["link"]
        self.finding = data["finding"]
        self.scalars = {name: math.nan if value is None else value for name, value in data["scalars"].items()}
        self.columns = {name: np.array(values, dtype=np.float64) for name, values in data["columns"].items()}
        self.units = data["units"]
        self.notes = data["notes"]
        self.warnings = data["warnings"]
        self.tables = data.get("tables", [])
        self.commands = data.get("commands", [])

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        if name in self.columns:
            return self.columns[name]
        if name in self.scalars:
            raise KeyError(f"{name} is a scalar; use report.scalars[{name!r}]")
        raise KeyError(f"{name} is not a column; this report has {', '.join(self.columns)}")

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def to_pandas(self) -> pd.DataFrame:
        """The columns as a table, whose `attrs` hold `link` and `units`."""
        try:
            import pandas as pd
        except ImportError as error:
            raise ImportError("to_pandas needs pandas; install it with `pip install pandas`") from error
        frame = pd.DataFrame(self.columns)
        frame.attrs = {"link": self.link, "units": {name: self.units[name] for name in self.columns}}
        return frame

    def to_svg(self) -> str:
        """The chart that the key `chart` names, or else the first. A pin or a timeline takes further runs.

        Raises:
            StairwaveError: If there is no chart, or a key such as `chart` or `hide` cannot be used.
        """
        if self._svg is None:
            self._svg = (self._run or _native.Run(self.link, None, [], self._files, None)).svg()
        return self._svg

    def __getstate__(self) -> dict[str, Any]:
        # The compiled part cannot be pickled, so a copy runs its link again to draw.
        return {**self.__dict__, "_run": None}

    def __repr__(self) -> str:
        return "\n".join([self.finding, *(f"Warning: {warning}" for warning in self.warnings), f"Link: {self.link}"])

    def _repr_svg_(self) -> str | None:
        try:
            return self.to_svg()
        except StairwaveError:
            return None

    def _repr_html_(self) -> str:
        try:
            # As an image, the chart shares no ids or styles with the others in a notebook.
            image = "data:image/svg+xml;base64," + b64encode(self.to_svg().encode()).decode()
            chart = f'<img alt="The chart of the result" style="max-width:100%" src="{image}">'
        except StairwaveError as error:
            chart = f"<p>No chart is shown. {escape(str(error))}</p>"
        warnings = "".join(f"<p><strong>Warning:</strong> {escape(warning)}</p>" for warning in self.warnings)
        # These classes keep Jupyter from typesetting a file's name that has dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(self.finding)}</p>{chart}{warnings}</div>'
