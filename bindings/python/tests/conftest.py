"""The tests run on the installed package, and take their inputs and expected values from the checkout."""

import json
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def cases():
    """The lines of a file in tests/reference/, whose values come from the papers and from independent code."""
    return lambda name: [json.loads(line) for line in (ROOT / f"tests/reference/{name}.jsonl").open(encoding="utf-8")]


@pytest.fixture(scope="session")
def check():
    """Holds a report to one such line, in which `null` is a value that is not known."""

    def check(report, case):
        wanted = [(name, report.scalars[name], value) for name, value in case.get("scalars", {}).items()]
        wanted += [(name, report[name], values) for name, values in case.get("columns", {}).items()]
        assert wanted
        for name, got, want in wanted:
            rtol, atol = case.get("within", {}).get(name, (case["rtol"], case.get("atol", 0)))
            want = np.array(want, dtype=float)
            known = ~np.isnan(want)
            np.testing.assert_allclose(np.array(got)[known], want[known], rtol, atol, err_msg=f"{case['link']}: {name}")

    return check
