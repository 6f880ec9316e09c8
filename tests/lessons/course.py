"""The committed notebooks, read once."""

import re
from pathlib import Path

import nbformat

ROOT = Path(__file__).resolve().parents[2]
LESSONS = {path.stem: nbformat.read(path, 4) for path in sorted(ROOT.glob("notebooks/*.ipynb"))}
# nbval draws every figure; the other runs of a lesson need not.
UNDRAWN = "import matplotlib.pyplot as plt; plt.show = lambda: plt.close('all')"


def sources(name, kind):
    return [cell.source for cell in LESSONS[name].cells if cell.cell_type == kind]


def exercise_labels(name):
    return re.findall(r"^#+ Exercise (\d+\.\d+)", "\n".join(sources(name, "markdown")), re.M)


def python_blocks(text):
    return re.findall(r"^```python\n(.*?)^```", text, re.M | re.S)


def worked_solutions(name):
    folded = (text for text in sources(name, "markdown") if "Worked solution</summary>" in text)
    return [block for text in folded for block in python_blocks(text)]
