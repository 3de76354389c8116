"""Size buffers and links under bursty traffic.

>>> import stairwave
>>> report = stairwave.run("stairwave", alpha=2.8, p=0.3, cutoff=300, x=[100, 400])
>>> round(report.scalars["rho"], 4)
0.3409
"""

from ._error import StairwaveError
from ._native import VERSION as _VERSION
from ._report import Report
from ._run import run
from ._studies import Preset, Study, studies
from ._trace import Trace

__version__: str = _VERSION
__all__ = ["Preset", "Report", "StairwaveError", "Study", "Trace", "run", "studies"]
