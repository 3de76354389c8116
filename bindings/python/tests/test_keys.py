"""Links, keywords and presets."""

from datetime import timedelta
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import stairwave
from stairwave import StairwaveError, run

# With exponential times, P(B > x) = 0.9·exp(-x / 5).
MARKOV = "fluid?on=exp()&off=exp()&up=1&down=1.25"


def test_links_give_the_reference_values(cases, check):
    for case in [*cases("stairwave")[:4], *cases("servers")[:4]]:
        check(run(case["link"]), case)


@pytest.mark.parametrize(
    "x",
    [
        [0, 10, 20],
        (0.0, 1e1, "20"),
        range(0, 21, 10),
        np.linspace(0, 20, 3),
        np.uint8([0, 10, 20]),
        "lin(0,20,3)",
        pd.Series([0, 10, 20], [7, 8, 9]),
        pd.DataFrame({"5": [0, 10, 20]}),
    ],
    ids=lambda x: type(x).__name__,
)
def test_a_sequence_is_a_sweep(x):
    report = run("fluid", on="exp()", off="exp()", up=np.int64(1), down=Fraction(5, 4), x=x)
    assert_allclose(report["exact"], 0.9 * np.exp([0, -2, -4]), rtol=1e-9)


def test_numbers_keep_every_digit():
    x = np.sort(np.random.default_rng(1).random(20)) * np.geomspace(1e-7, 100, 20)
    assert_array_equal(run(MARKOV, x=x)["x"], x)
    assert run(MARKOV, x=np.float32(0.1))["x"] == [0.1]
    assert run(MARKOV, x=np.array(0.3))["x"] == [0.3]


def test_keywords_override_the_link_unless_they_are_none():
    report = run(f"https://example.org/#/{MARKOV}&x=1,2,3", X=5, down=None)
    assert_allclose(report["exact"], [0.9 / np.e], rtol=1e-9)


@pytest.mark.parametrize("wait", [timedelta(milliseconds=500), np.timedelta64(500_000_000, "ns"), "500ms"])
def test_a_timedelta_is_a_time(wait):
    # M/M/1: P(W > t) = rho·exp(-(mu - lambda)·t).
    report = run("servers", arrivals="8/s", service="100ms", servers=1, wait=[timedelta(0), wait])
    assert_allclose(report["waiting"], [0.8, 0.8 / np.e], rtol=1e-9)


def test_a_sequence_repeats_a_key_that_takes_terms():
    # The mean number in M/G/1 is rho + rho²·(1 + scv) / (2·(1 - rho)), by Pollaczek and Khinchine.
    report = run("queue-length", queue="mg1", law=["exp()", "det()"], rho=0.5, k=range(80))
    means = [report["k"] @ report[name] for name in ("time_share", "time_share_2")]
    assert_allclose(means, [1, 0.75], rtol=1e-6)


def test_a_key_that_is_swept_and_repeated_follows_its_sources():
    call = "onoff(64kbit/s,1s,1s)"

    def sources(source, counts):
        link = run("plan", source=source, sources=counts, solve="link", simulate=False).link
        return [pair.removeprefix("sources=") for pair in link.split("&") if pair.startswith("sources=")]

    assert sources(call, [2, 3]) == ["2,3"]
    assert sources([call, call], [2, 3]) == ["2", "3"]
    assert sources([call, call], [2, [3, 4]]) == ["2", "3,4"]


def test_keys_that_are_keywords_take_an_underscore():
    frames = stairwave.Trace.amounts([1000, 3000, 2500] * 100, unit="B", slot="40ms")
    assert "from=80ms" in run("trace", trace=frames, from_="80ms").link
    with pytest.raises(StairwaveError, match=r'^as: .*"nothing"'):
        run("bucket", trace=frames, as_="nothing")


def test_a_simulation_meets_the_closed_form_with_the_same_digits_on_any_threads():
    one, three = (run(MARKOV, x=[0, 5], simulate=np.True_, precision=0.05, threads=count) for count in (1, 3))
    assert_allclose(one["simulated"], [0.9, 0.9 / np.e], rtol=0.1)
    assert_array_equal(one["simulated"], three["simulated"])
    assert "simulated" not in run(MARKOV + "&simulate=1", x=0, simulate=False)


def test_a_map_has_the_closed_form_at_each_point():
    report = run("fluid?on=exp()&off=exp()&up=1", map="exact", mapx="x:lin(0,8,5)", mapy="down:lin(2,4,3)")
    x, down = np.meshgrid([0, 2, 4, 6, 8], [2, 3, 4])
    assert_allclose(report["exact"].reshape(3, 5), (1 + 1 / down) / 2 * np.exp(-(1 - 1 / down) * x), rtol=1e-9)
    assert report.to_svg().startswith("<svg")


def test_a_preset_is_named_by_a_part_or_a_number():
    names = [preset.name for preset in stairwave.studies()["stairwave"].presets]
    number = next(number for number, name in enumerate(names, 1) if "Figure 4" in name)
    # Jelenković (1999), Example 2, whose load is in proportion to p.
    assert run("stairwave", preset=number, x=0).scalars["rho"] == pytest.approx(0.94, abs=1e-4)
    assert run("stairwave", preset="figure 4", x=0, p=0.44).scalars["rho"] == pytest.approx(0.47, abs=1e-4)


def test_every_study_is_listed_and_no_key_hides_behind_an_argument(root):
    studies = stairwave.studies()
    assert set(studies) <= {guide.stem for guide in (root / "docs/guides").iterdir()}
    assert "default 2.8" in studies["stairwave"].keys["alpha"]
    for name, study in studies.items():
        assert study.presets[0].link.startswith(f"{name}?")
        assert not {"preset", "trace", "threads"} & set(study.keys)


@pytest.mark.parametrize(
    ("link", "keys", "field", "cause"),
    [
        ("stairs", {}, "study", "is not a study"),
        (None, {}, "link", "must be text"),
        ("stairwave", {"p": 2}, "p", "is 2; it must be"),
        ("stairwave", {"p": float("nan")}, "p", "nan"),
        ("stairwave", {"p": [0.1, 0.2]}, "p", "once"),
        ("stairwave", {"p": "0.3&alpha=3"}, "p", "0.3&alpha=3"),
        ("stairwave", {"alfa": 2}, "alfa", "is not a key of stairwave"),
        ("stairwave", {"x": []}, "x", "is empty"),
        ("stairwave", {"x": {1, 2}}, "x", "cannot be a set"),
        ("stairwave", {"x": [1, None]}, "x", "cannot be a NoneType"),
        ("stairwave", {"x": 1j}, "x", "cannot be a complex"),
        ("stairwave", {"x": np.full(99_999, 1 / 3)}, "link", "is longer than the limit"),
        ("stairwave", {"preset": "Figure 20"}, "preset", "is not a preset"),
        ("stairwave", {"threads": 0}, "threads", "from 1 to 1024"),
        ("replay", {"link": 1e7}, "link", "needs a unit"),
    ],
)
def test_bad_input_names_its_field_and_cause(link, keys, field, cause):
    with pytest.raises(StairwaveError) as caught:
        run(link, **keys)
    assert caught.value.field == field
    assert cause in caught.value.cause
    assert str(caught.value) == f"{field}: {caught.value.cause}"


def test_an_error_says_which_value_of_a_repeated_key_is_wrong():
    with pytest.raises(ValueError, match=r"^law: ") as caught:
        run("buffer", law=["exp()", "pareto(alpha:0.5)"])
    assert caught.value.index == 1
