"""Tell the material's temperature from the air's, and bring both to °C."""

import re

import numpy as np

from thermolib._checks import ZERO_CELSIUS, Array
from thermolib.drying.reading.columns import Series
from thermolib.drying.reading.grouping import Rows
from thermolib.drying.reading.hints import Hints
from thermolib.drying.reading.labels import Labels, Place

_POSSIBLE = (-100.0, 900.0)  # °C; a logger marks a broken probe with -127, -999 or 9999
_IN_A_NAME = re.compile(
    r"(?<![\d.,])(\d{2,3}(?:[.,]\d)?)[ _]?(?:[°º]\s?[CСcс]?(?![FK])|℃|deg ?C|[CС](?![^\W_]))"
)


def sort_out(
    candidates: list[Series], rows: Rows, hints: Hints
) -> tuple[Array | None, float | None, list[str]]:
    """The material's temperatures, the air's one value, and how they were read."""
    read = {
        x: _celsius(x, rows, hints) for x in candidates if "elsewhere" not in x.said.says or x.named
    }
    read = {x: each for x, each in read.items() if not np.isnan(each[0]).all()}
    free = [x for x in read if not x.named]
    air = [x for word in ("air", "ambient") for x in free if _is_air(x, word)]
    unsure = [x for x in free if x not in air and "material" not in x.said.says]
    level = [x for x in unsure if _steady(read[x][0])]
    why = {x: "; it is steady, so it is taken as the air's" for x in level}
    if not any(_is_air(x, "air") for x in air):
        air = level + air
    material = [x for x in read if x.named]
    if not hints.temperature:
        material = [x for x in free if x not in air and x not in unsure]
        material += [x for x in unsure if x not in level]
        why |= {
            x: "; it is not steady, so it is taken as the material's"
            for x in unsure
            if x not in level
        }
    notes = []
    if hints.air_temperature is not None:
        air = []
    for whose, found in (("Material", material), ("Air", air)):
        if found:
            values, how = read[found[0]]
            if whose == "Air":
                how += f"; the median of {np.nanmin(values):g} to {np.nanmax(values):g} °C" * bool(
                    np.nanmin(values) < np.nanmax(values)
                )
            doubt = why.get(found[0], "") + " (--temperature names the material's)" * (
                found[0] in why or (whose == "Material" and len(found) > 1)
            )
            notes.append(f"{whose} temperature: {found[0].column}, {how}{doubt}.")
    return (
        read[material[0]][0] if material else None,
        float(np.nanmedian(read[air[0]][0])) if air else None,
        notes,
    )


def stated_air(labels: Labels, place: Place, names: list[str]) -> tuple[float | None, str]:
    """An air temperature in a labelled cell, else in the run's name or title."""
    if found := labels.find("temperature", place):
        value, label = found
        value = float(_converted(np.array(value), label.said.unit or ("K" if value > 273 else "C")))
        if _POSSIBLE[0] < value < _POSSIBLE[1]:
            return value, f"Air temperature: {value:g} °C, from {label}."
    for name in names:
        if len(degrees := set(_IN_A_NAME.findall(name))) == 1:
            value = float(degrees.pop().replace(",", "."))
            return value, (
                f"Air temperature: {value:g} °C, from {name[:60]!r} (--air-temperature changes it)."
            )
    return None, ""


def _is_air(series: Series, word: str) -> bool:
    return word in series.said.says and "material" not in series.said.says


def _steady(values: Array) -> bool:
    """Whether a record has no trend beyond its own scatter."""
    values = values[~np.isnan(values)]
    early, late = values[: max(1, values.size // 10)], values[-max(1, values.size // 3) :]
    scatter = np.median(np.abs(np.diff(values, 2))) if values.size > 7 else 0.0
    return bool(abs(np.median(late) - np.median(early)) <= max(2.0, 2 * scatter))


def _converted(values: Array, unit: str) -> Array:
    return values - ZERO_CELSIUS if unit == "K" else (values - 32) / 1.8 if unit == "F" else values


def _celsius(series: Series, rows: Rows, hints: Hints) -> tuple[Array, str]:
    values = series.values[rows]
    if np.isnan(values).all():
        return values, ""
    middle = np.nanmedian(values)
    unit = hints.temperature_unit or series.unit
    if unit == "K" and 0 < middle < 170:
        raise ValueError(
            f"{series.column} is near {middle:g}, too cold for kelvin; give --temperature-unit C"
        )
    how = f"in {unit or ('K' if middle > 273 else 'C')}".replace("in C", "in °C").replace(
        "in F", "in °F"
    )
    how += "" if unit else " by its size (--temperature-unit changes this)"
    values = _converted(values, unit or ("K" if middle > 273 else "C"))
    sound = (values > _POSSIBLE[0]) & (values < _POSSIBLE[1])
    if gaps := np.flatnonzero(~sound).tolist():
        where = series.table.sheet.place(*(series.table.start + rows[gaps]).tolist())
        how += f", with no reading in {where}"
    return np.where(sound, values, np.nan), how
