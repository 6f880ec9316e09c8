import base64
import re

from thermolib.views.download import DownloadButton


def test_a_click_offers_the_bytes_under_a_name_that_stays_text():
    download = DownloadButton("Save", lambda: ('"><b>.csv', b"\x00\xff"))
    assert download.link.value == ""
    download.button.click()
    assert base64.b64decode(re.search(r'base64,([^"]*)', download.link.value)[1]) == b"\x00\xff"
    assert "<b>" not in download.link.value
    download.clear()
    assert download.link.value == ""


def test_a_refusal_is_shown_in_place_of_the_link():
    def make():
        raise ValueError("nothing <to> save")

    download = DownloadButton("Save", make)
    download.button.click()
    assert "nothing &lt;to&gt; save" in download.link.value and "href" not in download.link.value
