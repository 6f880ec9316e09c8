from functools import cache

import numpy as np

from tests.clothing import packs
from tests.validation.case import Case
from thermolib import data_path
from thermolib.clothing import stoll_time
from thermolib.exchange import FreeConvection, air

SUIT = "Contest suit (CUMCM 2018, problem A)"
fitted = cache(packs.calibrate_suit)


def second_layer(design):
    return 1e3 * design(fitted().wall.left.h, fitted().wall.right.h).thicknesses[1]


def board_top_rms():
    t, top = np.loadtxt(data_path("insulation_board.csv"), delimiter=",", skiprows=1).T[:2]
    return np.sqrt(np.mean((packs.board().solve().temperature(5.72e-3, t) + 273.15 - top) ** 2))


CASES = [
    Case(
        "Vertical plate in air (Incropera, example 9.2, as quoted in ht)",
        "Nusselt number",
        "147",
        1,
        lambda: FreeConvection(0.71, 23)(232) * 0.71 / air(127.5).conductivity,
        0,
    ),
    Case(
        "Stoll and Chianta's table",
        "Time to a second-degree burn at 9.8 kW/m², s",
        "10",
        0.2,
        lambda: stoll_time([0, 30], [9.8e3, 9.8e3]),
        2,
    ),
    Case(
        SUIT,
        "Inner face at 300 s, both h fitted, °C",
        "44.45",
        0.02,
        lambda: fitted().wall.solve().temperature(fitted().wall.thickness, 300),
        3,
    ),
    Case(
        SUIT,
        "Thinnest second layer for 60 min at 65 °C, mm",
        "17.6",
        0.1,
        lambda: second_layer(packs.design_for_an_hour),
        2,
    ),
    Case(
        SUIT,
        "Thinnest second layer for 30 min at 80 °C, mm",
        "19.3",
        0.1,
        lambda: second_layer(packs.design_for_half_an_hour),
        2,
    ),
    Case(
        "Measured insulation board (Leventon and De Lannoye 2023), nothing fitted",
        "RMS difference from the top thermocouple at 8 times, K",
        "0",
        15,
        board_top_rms,
        1,
    ),
]
