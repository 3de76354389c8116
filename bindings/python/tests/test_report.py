"""What is done with a result."""

import pickle
import sys
from base64 import b64decode
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose

from stairwave import StairwaveError, Trace, run

# M/M/1 at a load of 0.8: P(W > t) = 0.8·exp(-2t).
MM1 = "servers?arrivals=8/s&service=100ms&servers=1&wait=0s,1s"


def test_a_report_has_arrays_with_units():
    report = run(MM1)
    assert next(iter(report)) == "wait"
    assert report["waiting"].dtype == np.float64
    assert report.scalars["mean_wait"] == pytest.approx(0.4)
    assert (report.units["wait"], report.units["waiting"]) == ("s", "")
    assert report.finding in repr(report)
    with pytest.raises(KeyError, match="waiting"):
        report["exact"]


def test_what_does_not_exist_is_nan_and_is_warned_of():
    report = run("gaussian?cov=fgn(var:1,hurst:0.8)&kappa=0.5&x=10,100")
    assert np.isnan(report.scalars["s"])
    assert any("(C1)" in warning for warning in report.warnings)
    assert "Warning:" in report._repr_html_()


def test_a_frame_has_the_columns_and_their_units():
    report = run(MM1)
    frame = report.to_pandas()
    assert list(frame) == list(report)
    assert_allclose(frame.waiting, 0.8 * np.exp(-2 * frame.wait))
    assert (frame.attrs["link"], frame.attrs["units"]["wait"]) == (report.link, "s")


def test_only_the_frame_needs_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    report = run(MM1)
    with pytest.raises(ImportError, match="pip install pandas"):
        report.to_pandas()


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = {}, ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags[tag] = dict(attrs)

    def handle_data(self, data):
        self.text += data


def test_jupyter_gets_the_finding_and_the_chart_and_a_name_stays_text():
    name = "<script>x</script>"
    traces = [Trace.packets([0, 0, 0, 1], [1500] * 4, time_unit="s", name=each) for each in (name, "b")]
    report = run("replay", trace=traces, buffer="0B", chart="delay")
    report.warnings.append(name)
    page = Page(report._repr_html_())
    assert set(page.tags) == {"div", "p", "img", "strong"}
    assert report.finding in page.text
    assert name in page.text
    assert b64decode(page.tags["img"]["src"].split(",")[1]).decode() == report._repr_svg_()
    figure = ElementTree.fromstring(report.to_svg())
    assert name in "".join(figure.itertext())
    assert not any(element.tag.endswith("script") for element in figure.iter())


def test_a_wrong_chart_fails_only_when_it_is_asked_for():
    report = run(MM1, chart="<b>")
    with pytest.raises(StairwaveError, match=r"^chart: "):
        report.to_svg()
    assert report._repr_svg_() is None
    assert '"<b>" is not a chart' in Page(report._repr_html_()).text


def test_reports_traces_and_errors_cross_between_processes():
    trace = pickle.loads(pickle.dumps(Trace.packets([0, 0, 1], [1500] * 3, time_unit="s")))
    report = run("replay", trace=trace, buffer="0B")
    copy = pickle.loads(pickle.dumps(report))
    assert copy.scalars["dropped"] == 1
    assert copy.to_svg() == report.to_svg()
    error = pickle.loads(pickle.dumps(StairwaveError("law", "is wrong", 1)))
    assert (error.field, error.cause, error.index) == ("law", "is wrong", 1)
