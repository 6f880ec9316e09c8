"""Each lesson's Run All, the start of its kernel included."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

from benchmarks.measure import best_time

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"


def main() -> None:
    print("Lessons (targets: under 30 s and 1000 kB)")
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        client = NotebookClient(nbformat.read(path, 4), resources={"metadata": {"path": NOTEBOOKS}})
        seconds, _ = best_time(client.execute, 1)
        print(f"  {path.stem:32}{seconds:5.1f} s{path.stat().st_size / 1e3:6.0f} kB")
