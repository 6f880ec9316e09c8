"""The contest suit and the insulation board, for tests and benchmarks."""

from functools import partial

import numpy as np

from thermolib import Material, Schedule, data_path
from thermolib.clothing import Limit, design
from thermolib.wall import Layer, Surface, Thermocouple, Wall, calibrate

RULE = [Limit(47), Limit(44, allowed=300)]
SECOND_LAYER = (0.6e-3, 25e-3)


def suit(outer_h=120.28, inner_h=8.3646, ambient=75, second=6e-3, air=5e-3):
    layers = [
        Layer(Material(0.082, 300, 1377), 0.6e-3),
        Layer(Material(0.37, 862, 2100), second),
        Layer(Material(0.045, 74.2, 1726), 3.6e-3),
        Layer(Material(0.028, 1.18, 1005), air),
    ]
    return Wall(layers, Surface(h=outer_h, ambient=ambient), Surface(h=inner_h, ambient=37), 37)


def calibrate_suit(path=None):
    """Both h from a file of time and skin temperature, starting far from them."""
    t, skin = np.loadtxt(path or data_path("contest_suit.csv"), delimiter=",", skiprows=1).T
    guess = suit(50, 20)
    return calibrate(guess, ["left.h", "right.h"], Thermocouple(guess.thickness, t, skin))


def design_for_an_hour(*h):
    return design(suit(*h, ambient=65, air=5.5e-3), {1: SECOND_LAYER}, RULE, 3600)


def design_for_half_an_hour(*h):
    return design(suit(*h, ambient=80), {1: SECOND_LAYER, 3: (0.6e-3, 6.4e-3)}, RULE, 1800)


def board():
    conductivity = partial(
        np.interp, xp=[20, 260, 538, 816, 1093], fp=[0.03364, 0.0576, 0.085, 0.125, 0.183]
    )
    share = np.array([0.94, 0.94, 0.96, 0.983, 0.995, 0.999])
    flux = Schedule([0, 5, 35, 90, 150, 210], 0.95 * 50e3 * share)
    front = Surface(h=10, ambient=25, flux=flux, emissivity=0.95, surroundings=16)
    return Wall([Layer(Material(conductivity, 256, 1070), 5 * 5.72e-3)], front, Surface(), 17)
