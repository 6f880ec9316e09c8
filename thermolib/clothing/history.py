"""The temperature at a point of a wall, sampled closely enough to be taken as linear between."""

from typing import Any

import numpy as np

from thermolib._checks import Array
from thermolib.schedule import Schedule
from thermolib.wall import Solution, Wall

_TOLERANCE = 2e-5  # of a straight line between samples, relative to the range of temperature
_MOST_HALVINGS = 14


def require_wall(wall: Any) -> None:
    if not isinstance(wall, Wall):
        raise ValueError(f"wall={wall!r:.60} is not a Wall; give Wall(layers, left, right)")


def history(wall: Wall, solution: Solution, x: float, end: float) -> tuple[Array, Array]:
    """Times from 0 to `end` [s], and the temperatures at `x` [°C], on the inner side of a Contact.

    Every corner of a Schedule is sampled, so that no short pulse is passed over.
    """
    values = [v for face in (wall.left, wall.right) for k, v in vars(face).items() if k != "h"]
    corners = [value.times for value in values if isinstance(value, Schedule)]
    unknown_corners = any(callable(value) and not isinstance(value, Schedule) for value in values)
    t = np.unique(np.concatenate([np.linspace(0, end, 1025 if unknown_corners else 65), *corners]))
    t = t[t <= end]
    temperature = solution.temperature(x, t, "right")
    rough = np.arange(t.size - 1)
    for _ in range(_MOST_HALVINGS):
        middles = (t[rough] + t[rough + 1]) / 2
        found = solution.temperature(x, middles, "right")
        error = np.abs(found - (temperature[rough] + temperature[rough + 1]) / 2)
        t, temperature = np.insert(t, rough + 1, middles), np.insert(temperature, rough + 1, found)
        halved = (rough + np.arange(rough.size))[error > _TOLERANCE * np.ptp(temperature) + 1e-9]
        if not halved.size:
            break
        rough = np.union1d(halved, halved + 1)
    return t, temperature
