import os

import pytest

from tests.browser.lab import find_browser, open_lab


@pytest.fixture(scope="module")
def lab():
    if not find_browser():
        reason = "no Chromium on PATH; install it, or name a browser in THERMOLIB_BROWSER"
        (pytest.fail if os.environ.get("THERMOLIB_REQUIRE_BROWSER") else pytest.skip)(reason)
    with open_lab() as running:
        yield running
