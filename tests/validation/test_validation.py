"""docs/validation.md states what the code gives today, and that is near the known answer."""

import importlib
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent
CASES = [
    case
    for path in sorted(FOLDER.glob("cases_*.py"))
    for case in importlib.import_module(f"tests.validation.{path.stem}").CASES
]
LINES = (FOLDER.parents[1] / "docs" / "validation.md").read_text("utf-8").splitlines()
ROWS = {
    tuple(cells[:3]): cells[3]
    for cells in ([cell.strip() for cell in line.strip("|").split("|")] for line in LINES)
    if len(cells) == 4 and cells[0] not in ("Case", "---")
}


@pytest.mark.parametrize(
    "case",
    [pytest.param(case, marks=[pytest.mark.samples] if case.sample else []) for case in CASES],
    ids=lambda case: f"{case.name}: {case.quantity}",
)
def test_case(case, request):
    paths = [request.getfixturevalue("samples") / case.sample] if case.sample else []
    ours = float(case.compute(*paths))
    assert ours == pytest.approx(float(case.known), rel=0, abs=case.tolerance)
    key = case.name, case.quantity, case.known
    row = f"| {' | '.join(key)} | {ours:.{case.digits}f} |"
    assert float(ROWS.get(key, "nan")) == pytest.approx(ours, rel=0, abs=0.6 * 10**-case.digits), (
        row
    )


def test_the_page_has_no_unchecked_row():
    assert len(ROWS) == len(CASES)
