"""Numerical inversion of a Laplace image along a hyperbola.

One contour serves a whole decade of times (Weideman and Trefethen, Math. Comp. 76, 2007).
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from thermolib import _checks
from thermolib._checks import Array

__all__ = ["invert"]

Complex = NDArray[np.complex128]

_NODES = 40  # on the upper half; a few more than _SCALE is tuned to, for the triple pole of a ramp
_ANGLE = 1.0236  # the angle that converges fastest over a decade
_SPAN = np.arccosh((10 * (np.pi - 2 * _ANGLE) / (4 * _ANGLE - np.pi) + 1) / np.sin(_ANGLE))
_SCALE = (4 * _ANGLE - np.pi) * np.pi / _SPAN * 35 / 10
_PATH = 1j * (np.arange(_NODES) + 0.5) * _SPAN / _NODES - _ANGLE
_POINTS = _SCALE * (1 + np.sin(_PATH))
_WEIGHTS = _SCALE * np.cos(_PATH) * _SPAN / (_NODES * np.pi)


def contour(decade: int) -> tuple[Complex, Complex]:
    """Nodes s and weights w with f(t) = Re Σ w F(s) exp(st), for t within 10^decade × (1..10)."""
    return _POINTS / 10.0**decade, _WEIGHTS / 10.0**decade


def decade_of(t: Array) -> NDArray[np.int_]:
    return np.floor(np.log10(t)).astype(int)


def invert(image: Callable[[Complex], ArrayLike], t: ArrayLike) -> Array:
    """The real function f(t) whose Laplace image is F(s), to about 1e-12 of its size.

    F may have poles and branch cuts on the negative real axis only, as in heat conduction.
    An undamped oscillation or a delay exp(-sτ) gives a wrong answer: for a delay, invert
    without it and shift the time.

    Parameters
    ----------
    image : F, on an array of complex s [1/s]
    t : times above zero [s]

    Returns
    -------
    f, in the shape of `t`.

    Examples
    --------
    >>> invert(lambda s: 1 / (s + 1), [1.0, 2.0]).round(10).tolist()
    [0.3678794412, 0.1353352832]
    """
    times = _checks.times("t", t)
    if (times == 0).any():
        raise ValueError("t=0 is out of a contour's reach; give times above zero")
    flat = times.ravel()
    decades = decade_of(flat)
    result = np.empty(flat.shape)
    for decade in np.unique(decades):
        s, weights = contour(decade)
        with np.errstate(all="ignore"):
            values = np.asarray(image(s), dtype=complex)
        if not np.isfinite(values).all():
            raise ValueError(
                f"image is not finite on the contour for t near {10.0**decade:g}; write cosh and "
                "sinh with decaying exponentials, and shift the time in place of exp(-sτ)"
            )
        chosen = decades == decade
        result[chosen] = (np.exp(np.outer(flat[chosen], s)) @ (weights * values)).real
    return result.reshape(times.shape)[()]
