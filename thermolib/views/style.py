"""The look shared by every figure of the course."""

from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct under colour blindness.
COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
BLUE, RED, GREEN, ORANGE, _, SKY = COLOURS
GREY = "#555555"
HEAT = "inferno"

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": mpl.rcsetup.cycler(color=COLOURS),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "figure.dpi": 96,
    "figure.facecolor": "white",
    "figure.figsize": (6.4, 3.6),
    "font.size": 10,
    "grid.color": "#e6e6e6",
    "image.cmap": HEAT,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
}


def use_style() -> None:
    """Give this notebook's figures the course's look."""
    import matplotlib.pyplot as plt

    plt.switch_backend(plt.get_backend())  # the inline backend sets its own defaults on loading
    mpl.rcParams.update(STYLE)


def figure(columns: int = 1, rows: int = 1, height: float = 3.5, **options: Any) -> Any:
    """The axes of a new figure as wide as the page: one, or an array of several.

    `height` is that of one row [in]. Other options go to `matplotlib.pyplot.subplots`.
    """
    import matplotlib.pyplot as plt

    width = 6.4 if columns == 1 else 9.0
    return plt.subplots(rows, columns, figsize=(width, height * rows), **options)[1]


def loose_figure(width: float = 9.0, height: float = 3.5) -> Figure:
    """A figure that pyplot neither keeps nor shows. Draw it within `mpl.rc_context(STYLE)`."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    loose = Figure(figsize=(width, height), dpi=STYLE["figure.dpi"], layout="constrained")
    FigureCanvasAgg(loose)
    return loose
