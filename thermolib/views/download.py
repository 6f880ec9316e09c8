"""A button that hands a file to the reader's browser, wherever the kernel runs."""

import base64
import html
import secrets
from collections.abc import Callable

import ipywidgets

# An HTML widget runs no <script>, but it fires load events. The key stops a reloaded page from
# saving the file again.
_LINK = """<a download="{name}" href="data:application/octet-stream;base64,{data}"
 style="text-decoration: underline">{name}</a> ({size:,} kB)<style onload="
 if (!sessionStorage['{key}']) {{
   sessionStorage['{key}'] = 1; this.previousElementSibling.click();
 }}"></style>"""


class DownloadButton:
    """Builds a file on a click and saves it, leaving a link in case the browser declines.

    Parameters
    ----------
    description : the button's label
    make : returns the file's name and content. Its ValueError is shown beside the button.
    """

    def __init__(self, description: str, make: Callable[[], tuple[str, bytes]]) -> None:
        self._make = make
        self.button = ipywidgets.Button(
            description=description, icon="download", layout={"width": "auto", "flex": "none"}
        )
        self.button.on_click(self._save)
        self.link = ipywidgets.HTML()
        self.widget = ipywidgets.HBox([self.button, self.link])

    def clear(self, _change: object = None) -> None:
        """Withdraw the link, once the file behind it is out of date."""
        self.link.value = ""

    def _save(self, _button: object) -> None:
        self.link.value = "Working…"
        try:
            name, content = self._make()
        except ValueError as error:
            self.link.value = f'<span role="alert">⚠ {html.escape(str(error))}</span>'
        else:
            self.link.value = _LINK.format(
                name=html.escape(name),
                data=base64.b64encode(content).decode("ascii"),
                size=max(1, round(len(content) / 1000)),
                key=f"thermolib-{secrets.token_hex(8)}",
            )
