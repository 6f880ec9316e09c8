import base64
import datetime
import json
import re

import pytest

from tests.outputs import simulated
from tests.outputs.simulated import write_tidy
from thermolib.views import workbench


@pytest.fixture
def bench(monkeypatch, tmp_path):
    """A workbench whose picture is its panels' titles, as pixels are slow to draw."""

    def titles(figure):
        return repr([axes.get_title("left") for axes in figure.axes]).encode()

    monkeypatch.setattr(workbench, "png", titles)
    return workbench.Workbench(write_tidy(tmp_path / "short.csv", points=9))


def upload(bench, name, content):
    file = {"name": name, "type": "", "size": len(content), "content": memoryview(content)}
    bench.upload.value = [file | {"last_modified": datetime.datetime.now(datetime.UTC)}]


def downloaded(bench):
    download = bench.downloads["JSON"]
    download.button.click()
    (run,) = json.loads(base64.b64decode(re.search('base64,([^"]*)', download.link.value)[1]))[
        "runs"
    ]
    return run


def test_what_is_downloaded_is_what_the_controls_say(bench, tmp_path):
    bench.path.value = f'"{write_tidy(tmp_path / "two.csv", ["A", "<b>B"])}"'
    assert bench.settings == {} and bench.controls["window"].value == (0, 150)
    bench.controls["run"].index = 1
    bench.controls["window"].value = (40, 150)
    bench.fields["equilibrium_moisture"].value = "0,1"
    bench.fields["temperature"].value = "none"
    assert "&lt;b&gt;B" in bench.results.value and "--window 40 -" in bench.results.value
    run = downloaded(bench)
    assert (run["name"], run["points"], run["m_t"]) == ("<b>B", 23, None)
    assert run["equilibrium_moisture"]["stderr"] == 0 and len(run["models"]) >= 20
    assert run["m_u"]["value"] == pytest.approx(simulated.M_U, rel=2e-3)

    bench.fields["m_u"].value = "<fast>"
    assert "&lt;fast&gt;" in bench.message.value
    assert bench.downloads["JSON"].link.value == bench.results.value == ""


def test_a_refused_upload_hides_the_old_result_until_it_is_corrected(bench):
    rows = "".join(f"{t / 60},{simulated.curves(t)[0]}\n" for t in range(0, 151, 5))
    upload(bench, "../войлок.csv", ("time,moisture (kg/kg db)\n" + rows).encode())
    assert "--time-unit" in bench.message.value and "thermolib-" not in bench.message.value
    assert bench.image.layout.display == "none" and bench.results.value == ""
    assert bench.panels.selected_index == 0 and bench.settings == {}
    bench.downloads["report"].button.click()
    assert "no run has been read" in bench.downloads["report"].link.value

    bench.fields["time_unit"].value = "h"
    assert bench.message.value == "" and bench.image.layout.display is None
    assert bench.batch(models=()).runs[0].fit.m_u.value == pytest.approx(simulated.M_U, rel=1e-3)
    bench.fields["time_unit"].value = "min"
    assert bench.controls["window"].value == pytest.approx((0, 2.5))


def test_every_view_draws_its_own_picture(bench):
    pictures, view = set(), bench.controls["view"]
    for option in view.options:
        view.value = option
        pictures.add(bytes(bench.image.value))
    assert len(pictures) == 4 and "AICc" in bench.results.value


def test_an_unreadable_upload_is_a_message(bench):
    for content in (b"", b"\x00\x01\x02", b"PK\x03\x04"):
        upload(bench, "data.xlsx", content)
        assert "data.xlsx" in bench.message.value and bench.results.value == ""
