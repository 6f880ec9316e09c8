"""Read drying runs from a file as the lab saved it."""

from pathlib import Path
from typing import Any

import pandas as pd

from thermolib.drying.reading.hints import HINTS, checked
from thermolib.drying.run import Run

__all__ = ["HINTS", "outline", "read"]


def _frame(source: Any) -> pd.DataFrame:
    try:
        return source if isinstance(source, pd.DataFrame) else pd.read_csv(source)
    except (OSError, ValueError) as error:
        raise ValueError(f"{source}: cannot be read ({error}); give a CSV file") from None


def outline(source: Any, **hints: Any) -> dict[str, list[str]]:
    """The column headers of each sheet."""
    return {"": [str(header) for header in _frame(source)]}


def read(source: Any, **hints: Any) -> list[Run]:
    """The run in a tidy CSV file whose headers carry units."""
    checked(hints)
    frame = _frame(source)
    time, moisture = (frame.filter(like=word) for word in ("time", "moisture"))
    if time.columns.empty or moisture.columns.empty:
        raise ValueError("no time or moisture column; name them with --time and --moisture")
    minutes = {"s": 1 / 60, "h": 60}.get(time.columns[0].split("_")[-1], 1)
    scale = 0.01 if "pct" in moisture.columns[0] else 1
    name = "data" if source is frame else Path(source).stem
    notes = (f"Time: {time.columns[0]!r}. Moisture: {moisture.columns[0]!r}.",)
    t, w = time.iloc[:, 0].to_numpy(float), moisture.iloc[:, 0].to_numpy(float)
    return [Run(name, t * minutes, w * scale, notes=notes)]
