"""Transient conduction through a stack of plane layers, solved three ways."""

from thermolib.wall.model import Wall
from thermolib.wall.parts import AirGap, Contact, FixedTemperature, Layer, Surface
from thermolib.wall.solution import Solution

__all__ = ["AirGap", "Contact", "FixedTemperature", "Layer", "Solution", "Surface", "Wall"]
