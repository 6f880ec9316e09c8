"""Lesson 11 in JupyterLab: its sliders, its play button and its exports."""

import io

import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.lab import picture_changes
from tests.browser.watch import drag


@pytest.fixture(scope="module")
def explorer(lab):
    with lab.lesson("11_plasma_scan") as page:
        yield page.locator(".thermolib-explorer")


def download(explorer, button):
    with explorer.page.expect_download() as pending:
        explorer.get_by_role("button", name=button).click()
    return io.BytesIO(pending.value.path().read_bytes())


def test_the_field_is_saved_as_csv(explorer):
    table = pd.read_csv(download(explorer, "Field as CSV"))
    hottest = table.loc[table.temperature_C.idxmax()]
    assert hottest.x_m == pytest.approx(0.2 * hottest.t_s - 0.001, abs=3e-4)
    assert hottest.temperature_C == pytest.approx(404, abs=1)


def test_the_animation_is_saved_as_gif(explorer):
    with Image.open(download(explorer, "Animation as GIF")) as animation:
        assert (animation.format, animation.n_frames) == ("GIF", 51)


@pytest.mark.parametrize("slider", range(4), ids=["time", "flux", "speed", "radius"])
def test_a_slider_changes_the_picture(explorer, slider):
    with picture_changes(explorer):
        explorer.locator(".noUi-handle").nth(slider).press("ArrowLeft")


def test_the_material_changes_the_picture(explorer):
    with picture_changes(explorer):
        explorer.locator("select").select_option(label="The paper's numbers, as printed")


def test_a_drag_skips_stale_frames_and_never_blanks(explorer):
    explorer.scroll_into_view_if_needed()
    result = drag(explorer.locator(".noUi-handle").first)
    assert 0 < result["frames"] < result["values"]
    assert result["blanks"] == 0


def test_play_runs_the_time_slider(explorer):
    time = explorer.locator(".widget-readout").first
    explorer.locator(".widget-play button").first.click()
    with picture_changes(explorer):
        for _ in range(3):
            expect(time).not_to_have_text(time.inner_text(), timeout=60_000)
    explorer.locator(".widget-play button").first.click()
