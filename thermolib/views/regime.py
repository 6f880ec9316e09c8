"""Pictures for the lesson on the regular regime."""

from collections.abc import Callable

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from thermolib._checks import Array
from thermolib.views.explorer import Explorer, slider
from thermolib.views.style import BLUE, GREY, RED, figure

__all__ = ["plot_error_map", "regime_explorer"]


def plot_error_map(biots: Array, fouriers: Array, errors: Array) -> None:
    """The one-term formula's `errors` [%], a row for each Biot number, with the rules of thumb."""
    levels = [0.1, 1, 2, 5, 10, 30]
    colours = mpl.colormaps["YlOrRd"](np.linspace(-0.16, 0.8, len(levels) + 1).clip(0))
    colours[0] = (1, 1, 1, 1)
    axes = figure(height=4)
    # Contours are interpolated, which the logarithm makes smooth.
    size = np.log10(np.maximum(errors.T, 1e-12))
    bands = axes.contourf(biots, fouriers, size, np.log10(levels), colors=colours, extend="both")
    axes.contour(bands, colors=GREY, linewidths=0.4, linestyles="solid")
    bar = axes.figure.colorbar(bands, label="Largest error of one term (% of the rise)")
    bar.set_ticks(bands.levels, labels=[f"{level:g}" for level in levels])
    axes.axhline(0.2, color=BLUE, ls="--", lw=1.3)
    axes.axvline(0.1, color=BLUE, ls="--", lw=1.3)
    axes.text(1.15 * biots[0], 0.22, "Fo = 0.2", color=BLUE)
    axes.text(0.11, 0.7 * fouriers[-1], "Bi = 0.1", color=BLUE)
    axes.set(xscale="log", yscale="log", xlabel="Biot number, Bi", ylabel="Fourier number, Fo")
    axes.grid(False)


def regime_explorer(theta: Callable[..., Array], roots: Callable[[float], Array]) -> Explorer:
    """One term beside the whole series `theta(ξ, Fo, Bi, terms)`, whose μ are `roots(Bi)`."""
    xi, places = np.linspace(-1, 1, 101), {"middle": (0, BLUE), "face": (1, RED)}

    def draw(page: Figure, biot: float, fourier: float) -> None:
        across, along = page.subplots(1, 2)
        exact, first = theta(xi, fourier, biot), theta(xi, fourier, biot, terms=1)
        across.plot(xi, exact, color="#cccccc", lw=5, label="full series")
        across.plot(xi, first, "--", color="black", lw=1.3, label="one term")
        error = 100 * np.abs(first - exact).max()
        size = "under 0.01" if error < 0.01 else f"{error:.2g}"
        across.set(xlabel="Position, $ξ = x/R$", ylabel="$θ$", ylim=(-0.3, 1.25))
        across.set_title(f"One term is off by {size} % of the rise")
        across.legend(loc="upper center", ncols=2)

        rate = roots(biot)[0] ** 2
        times = np.geomspace(1e-3, max(2, 1.2 * fourier), 120)
        for name, (place, colour) in places.items():
            along.semilogy(times, 1 - theta(place, times, biot), color=colour, label=name)
            (dashed,) = along.semilogy(times, 1 - theta(place, times, biot, terms=1), "k--", lw=1)
        dashed.set_label("one term")
        along.axvline(fourier, color=GREY, lw=0.8)
        along.set(xlabel="Fourier number, Fo", ylabel="Gap, $Θ = 1 − θ$")
        along.set(xlim=(0, times[-1]), ylim=(1e-3, 2))
        along.set_title(f"Rate $m$ = {rate:.3g} $a/R^2$,  $ψ$ = {rate / biot:.2f}")
        along.legend(loc="lower center", ncols=3, columnspacing=1)

    controls = {
        "biot": slider("Biot number", 5, 0.01, 100, 0.05, log=True),
        "fourier": slider("Fourier number", 0.05, 0.001, 10, 0.05, log=True),
    }
    return Explorer.drawing("Regular-regime explorer", controls, draw)
