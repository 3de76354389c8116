"""Traffic from files and from arrays."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from stairwave import StairwaveError, Trace, run

# In 2023, and too large for a float to count single nanoseconds.
EPOCH = 1_700_000_000_000_000_001


@pytest.fixture(scope="module")
def capture(root):
    return root / "tests/inputs/three-classes.csv"


def test_a_path_gives_the_reference_values(cases, check, capture):
    case = cases("replay")[0]
    bare = case["link"].replace("source=trace()&", "")
    for report in run(case["link"], trace=str(capture)), run(bare, trace=[capture]), run(bare, source=capture):
        check(report, case)


def test_packets_give_the_reference_values_in_any_form_of_time(cases, check, capture):
    table = pd.read_csv(capture)
    micros = (table.time_s * 1e6).round().astype("int64")
    dates = pd.to_datetime(EPOCH + 1000 * micros, unit="ns")
    case = cases("replay")[0]
    for times, unit in [
        (table.time_s, "s"),
        (micros / 1000, "ms"),
        (list(micros), "us"),
        # These could pass for dates in the form 20240305233000.
        (20_240_305_000_000 + micros, "us"),
        (EPOCH + 1000 * micros, "ns"),
        (dates, None),
        (dates.dt.tz_localize("UTC").dt.tz_convert("+05:30"), None),
        (pd.to_timedelta(micros, unit="us"), None),
    ]:
        check(run(case["link"], trace=Trace.packets(times, table.bytes, time_unit=unit)), case)


def test_single_nanoseconds_of_a_date_count():
    # Each packet takes 8 ns to send, so the second waits for 5 ns.
    packets = Trace.packets([EPOCH, EPOCH + 3], [100, 100], time_unit="ns")
    assert run("replay", trace=packets, link="100Gbit/s").scalars["delay_max"] == pytest.approx(13e-9, rel=1e-6, abs=0)


@pytest.mark.parametrize(("unit", "bits_a_second"), [("B", 200), ("kbit", 25_000), ("Mbit/s", 1e6)])
def test_amounts_have_the_unit_and_the_slot_that_are_given(unit, bits_a_second):
    # The first could pass for numbers with a mark for thousands.
    for values in np.array([1.234, 5.678, 2.345] * 40), np.random.default_rng(1).random(70_000) * 1e-5:
        report = run("trace", trace=Trace.amounts(values, unit=unit, slot="40ms"))
        assert report.scalars["mean_rate"] == pytest.approx(values.mean() * bits_a_second, rel=1e-12, abs=0)
        assert report.scalars["duration"] == pytest.approx(0.04 * len(values))


def test_requests_give_the_reference_values(cases, check, root):
    arrivals, durations = np.loadtxt(root / "tests/inputs/requests.csv", delimiter=",", skiprows=1, unpack=True)
    case = next(case for case in cases("servers") if case.get("trace") == "inputs/requests.csv")
    link = case["link"].replace("arrivals=trace(duration:service_s)&", "")
    log = Trace.requests(arrivals, durations, time_unit="s")
    report = run(link, arrivals=log)
    check(report, case)
    check(run(report.link, trace=log), case)
    check(run(link, trace=Trace.requests(arrivals * 1000, pd.to_timedelta(durations, "s"), time_unit="ms")), case)


def test_requests_are_served_by_a_law_or_counted():
    # They wait for 0, 1 and 2 s.
    for log in Trace.requests([0, 1, 2], time_unit="s"), Trace.packets([0, 1, 2], [9, 9, 9], time_unit="s"):
        assert run("servers", trace=log, service="det(2s)", servers=1).scalars["mean_wait"] == pytest.approx(1)
    at_once = Trace.requests([0, 0, 0, 0, 10], [5, 5, 5, 5, 5], time_unit="s")
    assert run("bucket", trace=at_once, rate="1/s").scalars["least_burst"] == 4


def test_several_traces_are_told_apart_though_they_have_one_name(tmp_path):
    paths = [tmp_path / folder / 'a, "b" & (c).csv' for folder in "xy"]
    for count, path in enumerate(paths, 2):
        path.parent.mkdir()
        path.write_text("time_s,length\n" + "".join(f"{time},100\n" for time in range(count)))
    arrays = [Trace.packets(np.linspace(0, 2, count), [100] * count, time_unit="s") for count in (5, 7)]
    assert run("replay", trace=paths).scalars["packets"] == 5
    assert run("replay", source=[*paths, *arrays]).scalars["packets"] == 17
    assert "sources=1&sources=2" in run("replay", trace=arrays, sources=[1, 2]).link


def test_a_term_may_add_to_the_arguments_of_arrays_but_not_change_them():
    packets = Trace.packets(range(10), [100] * 10, time_unit="s")
    assert run("replay", source="trace(start:4s)", trace=packets).scalars["packets"] == 6
    with pytest.raises(StairwaveError, match=r"^source: clock: is s for these arrays"):
        run("replay", source="trace(clock:ms)", trace=packets)


def test_a_timeline_is_drawn_after_its_file_has_gone(capture, tmp_path):
    copy = Path(shutil.copy(capture, tmp_path))
    report = run("replay", trace=copy, link="8Mbit/s", pin="replay?link=4Mbit/s")
    copy.unlink()
    assert "<polyline" in report.to_svg()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Trace.packets([0, 1], [1, 1]), "time_unit: is needed"),
        (lambda: Trace.packets([0, 1], [1, 1], time_unit="sec"), "time_unit: is 'sec'"),
        (lambda: Trace.packets([0, 1], [1], time_unit="s"), "sizes: has the length 1"),
        (lambda: Trace.packets([0, np.nan], [1, 1], time_unit="s"), "times: entry 1 is nan"),
        (lambda: Trace.packets(np.array(["2024", "NaT"], "M8[s]"), [1, 1]), "times: entry 1 is NaT"),
        (lambda: Trace.packets([0, 1], [1, -1], time_unit="s"), "sizes: entry 1 is -1"),
        (lambda: Trace.packets(["0", "1"], [1, 1], time_unit="s"), "times: has the dtype"),
        (lambda: Trace.amounts([], unit="B", slot="1s"), "values: has the shape"),
        (lambda: Trace.amounts([[1], [2, 3]], unit="B", slot="1s"), "values: is not an array"),
        (lambda: Trace.amounts(np.ma.masked_equal([1, 2], 2), unit="B", slot="1s"), "values: has masked"),
        (lambda: Trace.amounts([1, 2], unit="B", slot=0.04), "slot: is 0.04"),
        (lambda: Trace.requests([0], np.array(["2024"], "M8[s]"), time_unit="s"), "durations: has the dtype"),
        (lambda: run("trace", trace=Trace.amounts([2, 1], unit="KB", slot="1s")), "source: unit: "),
        (lambda: run("trace", trace=np.ones(3)), "trace: must be a path or a Trace"),
        (lambda: run("trace", trace="no such file"), "source: file: .*cannot be"),
        (lambda: run("trace", trace="-"), "source: file: .*cannot be"),
        (lambda: run("trace?source=trace(file:a.csv)"), "source: file: .* in the argument trace$"),
        (lambda: run("stairwave", x=0, trace="a.csv"), "trace: the link does not use a.csv"),
    ],
)
def test_a_bad_trace_names_its_argument(make, message):
    with pytest.raises(StairwaveError, match=f"^{message}"):
        make()
