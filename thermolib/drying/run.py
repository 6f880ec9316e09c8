"""One drying experiment, in the units of the drying literature."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from thermolib._checks import ZERO_CELSIUS, Array, celsius, finite_array


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Run:
    """The readings of one sample as it dries. They are copied, and sorted by time.

    Parameters
    ----------
    name : labels the run in every output
    time : of each reading [min]; a time may repeat
    moisture : dry basis [kg/kg], or None if only `mass` or `ratio` is known
    temperature : the material's [°C], NaN where it was not read
    air_temperature : one number [°C]
    ratio : the moisture ratio, where the source gives one
    mass : in the source's own unit
    notes : how the source was read

    Examples
    --------
    >>> Run("felt", time=[0, 10, 20], moisture=[1.14, 0.62, 0.31])
    <Run 'felt': 3 points over 20 min>
    """

    name: str
    time: Array
    moisture: Array | None
    temperature: Array | None
    air_temperature: float | None
    ratio: Array | None
    mass: Array | None
    notes: tuple[str, ...]

    def __init__(
        self,
        name: str,
        time: ArrayLike,
        moisture: ArrayLike | None,
        temperature: ArrayLike | None = None,
        air_temperature: float | None = None,
        ratio: ArrayLike | None = None,
        mass: ArrayLike | None = None,
        notes: tuple[str, ...] = (),
    ) -> None:
        minutes = finite_array("time", time)
        if minutes.ndim != 1 or not minutes.size:
            raise ValueError(f"time has shape {minutes.shape}; give a list of one or more times")
        if moisture is None and ratio is None and mass is None:
            raise ValueError("moisture=None leaves nothing to fit; give moisture, ratio or mass")
        if air_temperature is not None:
            air_temperature = celsius("air_temperature", air_temperature)
        order = np.argsort(minutes, kind="stable")
        vars(self).update(
            name=str(name),
            time=_column("time", minutes, order),
            moisture=_column("moisture", moisture, order),
            temperature=_column("temperature", _temperatures(temperature), order, gaps=True),
            air_temperature=air_temperature,
            ratio=_column("ratio", ratio, order),
            mass=_column("mass", mass, order),
            notes=(notes,) if isinstance(notes, str) else tuple(map(str, notes)),
        )

    def __repr__(self) -> str:
        return f"<Run {self.name!r}: {self.time.size} points over {np.ptp(self.time):g} min>"


def _temperatures(values: ArrayLike | None) -> Array | None:
    """Temperatures with NaN gaps, or None if none was read."""
    if values is None:
        return None
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"temperature={values!r:.60} is not numeric; give °C or NaN") from None
    read = finite_array("temperature", array[~np.isnan(array)])
    if (read < -ZERO_CELSIUS).any():
        celsius("temperature", read.min())
    return array if read.size else None


def _column(
    name: str, values: ArrayLike | None, order: np.ndarray, gaps: bool = False
) -> Array | None:
    if values is None:
        return None
    array = np.asarray(values) if gaps else finite_array(name, values)
    if array.shape != order.shape:
        raise ValueError(
            f"{name} has shape {array.shape} but there are {order.size} times; "
            "give one value for each time"
        )
    array = array[order]
    array.flags.writeable = False
    return array
