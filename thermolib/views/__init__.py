"""Plots, explorers, reports and exercise checks: all that draws or shows."""

from thermolib.views.exercises import check
from thermolib.views.style import figure, use_style

__all__ = ["check", "figure", "use_style"]
