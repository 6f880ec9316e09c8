"""Every explorer of the course answers its first slider, in a real JupyterLab."""

import urllib.error
import urllib.request

import pytest

from tests.browser.lab import picture_changes
from tests.lessons.course import LESSONS

EXPLORERS = {
    name: str(notebook.cells).count("run this cell to get the controls")
    for name, notebook in LESSONS.items()
}


@pytest.mark.parametrize("name", [name for name, count in EXPLORERS.items() if count])
def test_sliders_change_the_picture(lab, name):
    with lab.lesson(name) as page:
        for index in range(EXPLORERS[name]):
            explorer = page.locator(".thermolib-explorer").nth(index)
            handle = explorer.locator(".noUi-handle").first
            at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
            with picture_changes(explorer):
                handle.press("PageDown" if at_top else "PageUp")
        assert page.locator(".thermolib-explorer").count() == EXPLORERS[name]
        assert page.locator(".thermolib-explorer [role=alert], mjx-merror").count() == 0


def test_jupyter_is_on_loopback_and_wants_its_token(lab):
    assert lab.address.startswith("http://127.0.0.1:")
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403") as refusal:
        direct.open(f"{lab.address}api/contents")
    refusal.value.close()
