"""Pictures of a layered wall: a sketch, profiles, histories and an explorer."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from thermolib import _checks
from thermolib.views._sketch import fills, names, plain, sketch, solid_layers
from thermolib.views.explorer import Explorer, slider
from thermolib.views.style import GREY, HEAT, figure
from thermolib.wall import Contact, FixedTemperature, Solution, Wall

__all__ = ["plot_histories", "plot_profiles", "sketch", "wall_explorer"]

_FEW_LAYERS = 6


def plot_profiles(
    wall: Wall, times: ArrayLike, axes: Axes | None = None, solution: Solution | None = None
) -> Axes:
    """Temperature across the wall at each of `times` [s], over bands that mark the layers.

    The wall is solved here unless its `solution` is given.
    """
    times = np.ravel(_checks.times("times", times))
    edges = wall.boundaries
    # Points sit just inside each layer, so that the jump at a contact is drawn upright.
    inside = np.linspace(1e-9, 1 - 1e-9, max(4, 160 // (edges.size - 1)))
    x = (edges[:-1, None] + np.diff(edges)[:, None] * inside).ravel()
    profiles = (solution or wall.solve()).temperature(x, times)

    axes = figure() if axes is None else axes
    for span, fill in zip(pairwise(1e3 * edges), fills(wall), strict=True):
        axes.axvspan(*span, color=fill, alpha=0.45, lw=0, zorder=0)
    colours = mpl.colormaps[HEAT](np.linspace(0.12, 0.72, times.size))
    for time, profile, colour in zip(times, profiles, colours, strict=True):
        axes.plot(1e3 * x, profile, color=colour, label=f"{time:.4g} s")
    axes.set(xlabel="Distance from the left face (mm)", ylabel="Temperature (°C)")
    axes.set_xlim(0, 1e3 * wall.thickness)
    axes.grid(False)
    if times.size > 1:
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return axes


def plot_histories(
    wall: Wall,
    t: ArrayLike,
    places: Mapping[str, float] | None = None,
    axes: Axes | None = None,
    solution: Solution | None = None,
) -> Axes:
    """Temperature against `t` [s] at named `places` [m]; by default, the faces and interfaces.

    The wall is solved here unless its `solution` is given.
    """
    t = np.ravel(_checks.times("t", t))
    places = _boundaries(wall) if places is None else places
    histories = (solution or wall.solve()).temperature(list(places.values()), t)
    axes = figure() if axes is None else axes
    lines = axes.plot(t, histories)
    axes.set(xlabel="Time (s)", ylabel="Temperature (°C)")
    axes.margins(x=0)
    beside: dict[str, Any] = (
        {"loc": "center left", "bbox_to_anchor": (1, 0.5)} if len(places) > 2 else {}
    )
    axes.legend(lines, map(plain, places), **beside)
    return axes


def wall_explorer(
    wall: Wall, duration: float, watch: int | None = None, target: float | None = None
) -> Explorer:
    """Sliders for time, the layers' thicknesses, the contacts and the faces' constant values.

    Parameters
    ----------
    wall : where the sliders start; a wall of more than six layers keeps its layers fixed
    duration : the end of the time axis [s]
    watch : the one boundary to follow, counted from 0 at the left face; by default, all
    target : a temperature [°C]; the title says when the watched boundary first reaches it
    """
    duration = _checks.positive("duration", duration)
    last = len(solid_layers(wall))
    if watch is not None and watch not in range(last + 1):
        raise ValueError(f"watch={watch!r} is no boundary; give 0 to {last}")
    if target is not None:
        target = _checks.celsius("target", target)
        if watch is None:
            raise ValueError(f"target={target:g} has no place; give watch as well")

    def draw(page: Figure, time: float, **values: float) -> None:
        adjusted = _adjusted(wall, values)
        solution = adjusted.solve()
        across, along = page.subplots(1, 2, sharey=True)
        places = _boundaries(adjusted, watch)
        plot_profiles(adjusted, time, across, solution)
        across.set_title(f"Across the wall at {time:.3g} s")
        plot_histories(adjusted, duration * np.linspace(0, 1, 121) ** 2, places, along, solution)
        along.set(ylabel="", title="In time")
        along.axvline(time, color=GREY, lw=0.8)
        x = np.array(list(places.values()))
        for place, now, line in zip(x, solution.temperature(x, time), along.lines, strict=False):
            across.plot(1e3 * place, now, "o", color=line.get_color(), clip_on=False)
            along.plot(time, now, "o", color=line.get_color(), clip_on=False)
        if target is not None:
            along.axhline(target, color=GREY, ls="--", lw=1)
            when = solution.time_to_reach(target, x[0])
            verdict = "is never reached" if math.isinf(when) else f"is reached at {when:.3g} s"
            along.set_title(f"{target:g} °C {verdict}")

    clock = slider("Time (s)", duration / 5, 0, duration, duration / 100)
    return Explorer.drawing("Wall explorer", {"time": clock, **_sliders(wall)}, draw)


def _boundaries(wall: Wall, only: int | None = None) -> dict[str, float]:
    """Faces and interfaces by name: `only` one, or all; of a long stack, the faces alone."""
    inner = [f"{before} | {after}" for before, after in pairwise(_distinct(names(wall)))]
    named = list(zip(["left face", *inner, "right face"], wall.boundaries, strict=True))
    if only is not None:
        return dict([named[only]])
    return dict(named if len(inner) < _FEW_LAYERS else [named[0], named[-1]])


def _distinct(labels: list[str]) -> list[str]:
    return [f"{name} {n}" if labels.count(name) > 1 else name for n, name in enumerate(labels, 1)]


def _sliders(wall: Wall) -> dict[str, Any]:
    """Controls named part.field, where a part is a face or a place in `wall.layers`."""
    controls = {}

    def decade(key: str, text: str, value: float) -> None:
        controls[key] = slider(text, value, value / 8, value * 8, math.log10(2) / 6, log=True)

    labels = iter(_distinct(names(wall)))
    for n, part in enumerate(wall.layers if len(solid_layers(wall)) <= _FEW_LAYERS else ()):
        if not isinstance(part, Contact):
            decade(f"{n}.thickness", f"{next(labels)} (mm)", 1e3 * part.thickness)
        elif part.resistance:
            decade(f"{n}.resistance", "Contact (m² K/W)", part.resistance)
    for side in ("left", "right"):
        face, title = getattr(wall, side), side.capitalize()
        held = isinstance(face, FixedTemperature)
        field, what = ("value", "face") if held else ("ambient", "medium")
        value = getattr(face, field)
        if not callable(value) and (held or face.h or face.emissivity):
            low, high = min(0, 2 * value), max(100, 2 * value)
            controls[f"{side}.{field}"] = slider(
                f"{title} {what} (°C)", value, max(low, -273), high, 1
            )
        if not held and face.h and not callable(face.h):
            decade(f"{side}.h", f"{title} h (W/(m² K))", face.h)
        if not held and face.flux and not callable(face.flux):
            span = sorted([0, 4 * face.flux])
            controls[f"{side}.flux"] = slider(
                f"{title} flux (W/m²)", face.flux, span[0], span[1], abs(face.flux) / 20
            )
    return controls


def _adjusted(wall: Wall, values: Mapping[str, float]) -> Wall:
    """The wall with the sliders' values."""
    parts: dict[str, Any] = {str(n): part for n, part in enumerate(wall.layers)}
    parts |= {"left": wall.left, "right": wall.right}
    for key, value in values.items():
        part, field = key.split(".")
        parts[part] = replace(
            parts[part], **{field: value / 1e3 if field == "thickness" else value}
        )
    left, right = parts.pop("left"), parts.pop("right")
    return replace(wall, layers=list(parts.values()), left=left, right=right)
