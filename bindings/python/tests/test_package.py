"""The package as it is installed: its types, its manual, and how it shares the interpreter."""

import doctest
import re
import shutil
import subprocess
import sys
from importlib.metadata import version

import pytest

import stairwave

# Another thread sends the signal, which it can do only if the run has let go of the GIL.
INTERRUPTED = """
import os, signal, sys, threading, time
import stairwave

signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
start = time.monotonic()
try:
    stairwave.run(sys.argv[1], threads=2)
except KeyboardInterrupt:
    print("interrupted" if time.monotonic() - start < 3 else "late")
for _ in range(60):
    busy = time.process_time()
    time.sleep(0.25)
    if time.process_time() - busy < 0.01:
        print("idle")
        break
print(round(stairwave.run("fluid?on=exp()&off=exp()&up=1&down=1.25&x=0")["exact"][0], 6))
"""


def python(*arguments, cwd):
    done = subprocess.run([sys.executable, "-I", *arguments], cwd=cwd, capture_output=True, text=True, timeout=240)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    return done.stdout


@pytest.mark.parametrize(
    "link",
    [
        "fluid?on=exp()&off=exp()&up=1&down=1.25&x=10&simulate=1&precision=1e-4&budget=1e12",
        "replay?source=trace(sample:office)&sources=20&link=lin(10Mbit/s,100Mbit/s,200)",
        "fluid?on=pareto(1.5)&x=10&map=exact&mapx=down:lin(5,9,101)&mapy=on.alpha:lin(1.2,3,101)",
    ],
    ids=["simulation", "formulas", "map"],
)
def test_ctrl_c_ends_a_long_run_and_its_work(link, tmp_path):
    assert python("-c", INTERRUPTED, link, cwd=tmp_path).split() == ["interrupted", "idle", "0.9"]


def test_the_manuals_examples_run_and_pass_a_type_checker(root, tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/notebooks.md").read_text(encoding="utf-8"), re.DOTALL)
    shutil.copy(root / "tests/inputs/office.pcap", tmp_path / "capture.pcap")
    # Strict mypy reports an `ignore` that is not needed, so the last line fails if the package's types are not seen.
    checks = """
print(slots[-1, 4], len(frame))
if not frame.size:
    stairwave.run("stairwave", threads="two")  # type: ignore[arg-type]
"""
    (tmp_path / "manual.py").write_text("".join(blocks) + checks, encoding="utf-8")
    # In M/M/1 at a load of 0.5, 0.5⁷ is the first power below 1%.
    assert python("manual.py", cwd=tmp_path).splitlines()[-1] == "7.0 91"
    assert python("-m", "mypy", "--strict", "manual.py", cwd=tmp_path).startswith("Success")


def test_the_docstrings_example_runs():
    assert doctest.testmod(stairwave) == (0, 3)


def test_the_version_is_that_of_the_distribution():
    assert stairwave.__version__ == version("stairwave")
