"""Plasma treatment of wood: a plate under a moving heat flux (paper C)."""

from thermolib.plasma.field import Field, Treatment
from thermolib.plasma.model import Plate, Torch
from thermolib.plasma.regimes import RegimeMap, regime_map, speed_for_depth, throughput, whole_face
from thermolib.plasma.solve import scan

__all__ = [
    "Field",
    "Plate",
    "RegimeMap",
    "Torch",
    "Treatment",
    "regime_map",
    "scan",
    "speed_for_depth",
    "throughput",
    "whole_face",
]
