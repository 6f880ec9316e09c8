"""Drying curves: read, fit and predict. Time is in minutes, moisture in kg/kg on dry basis."""

from thermolib.drying.run import Run

__all__ = ["Run"]
