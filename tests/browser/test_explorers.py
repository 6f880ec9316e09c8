"""Every explorer of the course answers its first slider, in a real JupyterLab.

One page holds them all, each built by its lesson's own cells. Lessons 8 and 11 are run whole by
test_workbench.py and test_plasma.py.
"""

import urllib.error
import urllib.request

import pytest

from tests.browser.lab import picture_changes
from tests.lessons.course import LESSONS, UNDRAWN

RUNNER = """
import ast
from IPython.utils.capture import capture_output

def last_value(source, namespace):
    *statements, last = ast.parse(source).body
    with capture_output():
        exec(compile(ast.Module(statements, []), "lesson", "exec"), namespace)
        return eval(ast.unparse(last), namespace)
"""


def explorer_cells():
    """For each explorer, its lesson and a cell that runs the lesson on to it."""
    for name, notebook in LESSONS.items():
        pending = []
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            pending.append(cell.source)
            if "run this cell to get" in str(cell.outputs) and name[:2] not in ("08", "11"):
                source, pending = "\n".join(pending), []
                yield name, f"last_value({source!r}, lessons.setdefault({name!r}, {{}}))"


NAMES, CELLS = zip(*explorer_cells(), strict=True)


@pytest.fixture(scope="module")
def page(lab):
    with lab.scratch("explorers", UNDRAWN, RUNNER, "lessons = {}", *CELLS) as running:
        yield running


@pytest.mark.parametrize("index", range(len(NAMES)), ids=NAMES)
def test_a_slider_changes_the_picture(page, index):
    explorer = page.locator(".thermolib-explorer").nth(index)
    handle = explorer.locator(".noUi-handle").first
    at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    with picture_changes(explorer):
        handle.press("ArrowLeft" if at_top else "ArrowRight")
    assert explorer.locator("[role=alert]").count() == 0


def test_jupyter_is_on_loopback_and_wants_its_token(lab):
    assert lab.address.startswith("http://127.0.0.1:")
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403") as refusal:
        direct.open(f"{lab.address}api/contents")
    refusal.value.close()
