from dataclasses import replace

import numpy as np
import pytest

from tests.clothing import packs
from tests.clothing.packs import RULE, SECOND_LAYER, suit
from thermolib import Material, Schedule
from thermolib.clothing import BurnLimit, Limit, burn_damage, design, exposed_for
from thermolib.clothing.search import Search
from thermolib.wall import AirGap, Contact, FixedTemperature, Layer, Surface, Wall

DENSE, LIGHT = Layer(Material(0.02, 500, 1000), 0.01), Layer(Material(0.05, 20, 1000), 0.01)
STEADY = Wall([DENSE, Contact(0.05), LIGHT], FixedTemperature(137), Surface(10, 37), initial=37)
BOTH = {0: (1e-3, 0.05), 2: (1e-3, 0.05)}
FOR_EVER = 1e7  # s; STEADY then needs a resistance of 0.85 m² K/W in its layers to stay at 47 °C


def test_the_contest_thicknesses():
    assert packs.design_for_an_hour().thicknesses[1] == pytest.approx(17.57e-3, abs=1e-5)
    both = packs.design_for_half_an_hour()
    assert both.feasible
    assert both.thicknesses == pytest.approx({1: 19.24e-3, 3: 6.4e-3}, abs=1e-5)
    assert both.wall.solve().time_to_reach(44, both.wall.thickness) == pytest.approx(1500, abs=0.1)


def test_thinnest_and_lightest_choose_different_layers():
    thin = design(STEADY, BOTH, Limit(47), FOR_EVER)
    light = design(STEADY, BOTH, Limit(47), FOR_EVER, minimise="mass")
    assert thin.thicknesses == pytest.approx({0: 0.83 * 0.02, 2: 1e-3}, rel=1e-4)
    assert light.thicknesses == pytest.approx({0: 1e-3, 2: 0.8 * 0.05}, rel=1e-4)
    assert light.mass == pytest.approx(0.5 + 0.8, rel=1e-4)


def test_a_limit_met_at_the_lower_bounds():
    best = design(STEADY, BOTH, [Limit(130), Limit(40, allowed=2 * FOR_EVER)], FOR_EVER)
    assert best.thicknesses == {0: 1e-3, 2: 1e-3}
    assert repr(best).count(": met") == 2


@pytest.mark.parametrize("free", [BOTH, {0: BOTH[0]}, {0: (0.05, 0.05)}])
def test_an_impossible_demand_gives_the_best_that_can_be_reached(free):
    best = design(STEADY, free, Limit(38), FOR_EVER)
    resistance = 2.5 + 0.05 + (1.0 if 2 in free else 0.2) + 0.1
    assert not best
    assert best.thicknesses == pytest.approx(dict.fromkeys(free, 0.05))
    assert best.excess[Limit(38)] == pytest.approx(10 / resistance - 1, rel=1e-5)
    assert repr(best).startswith("Impossible")


def test_a_layer_behind_the_watched_boundary_is_best_thin():
    best = design(STEADY, BOTH, Limit(47), FOR_EVER, watch=1)
    assert best.thicknesses == pytest.approx({0: (9 * 0.12 - 0.05) * 0.02, 2: 1e-3}, rel=1e-4)


def test_a_radiating_pack_against_its_steady_balance():
    gap = AirGap(3e-3, (0.9, 0.9))
    wall = Wall([LIGHT, gap], Surface(flux=2e3, emissivity=0.8), Surface(10, 37), initial=37)
    sigma, inner, through = 5.670374419e-8, 320.15, 100
    outer = ((2e3 - through) / (0.8 * sigma) + 293.15**4) ** 0.25
    across, conductance = sigma / (2 / 0.9 - 1), 0.0263 / 3e-3
    constant = through + across * inner**4 + conductance * inner
    middle = np.roots([across, 0, 0, conductance, -constant]).real
    middle = middle[abs(middle - inner).argmin()]
    best = design(wall, {0: (0.04, 0.08)}, Limit(47), 1e5)
    assert best.thicknesses[0] == pytest.approx(0.05 * (outer - middle) / through, rel=1e-3)


def test_a_short_late_pulse_is_not_passed_over():
    flash = Schedule([0, 1234, 1234, 1234.5, 1234.5], [0, 0, 2e4, 2e4, 0])
    wall = Wall([LIGHT], Surface(10, 37, flash), Surface(10, 37), initial=37)
    best = design(wall, {0: (1e-3, 0.05)}, Limit(47), 1e5).wall
    inner = best.solve().temperature(best.thickness, np.linspace(1234, 1500, 5000))
    assert inner.max() == pytest.approx(47, abs=1e-3)


def test_a_burn_limit_counts_the_heat_after_the_exposure():
    skin = Layer(Material(0.4, 1100, 3400), 0.01)
    wall = exposed_for(Wall([DENSE, skin], Surface(10, 20, 4e4), FixedTemperature(34), 34), 10)
    best = design(wall, {0: (2e-4, 0.01)}, BurnLimit(degree=1), 600, watch=1).wall
    t = np.linspace(0, 600, 6001)
    damage = burn_damage(t, best.solve().temperature(best.boundaries[1], t))
    assert damage[-1] == pytest.approx(0.53, rel=0.002)
    assert damage[100] < 0.05


def test_time_above_a_limit_adds_up_over_several_spells():
    t, saw = np.arange(5.0) * 10, np.array([40.0, 50, 40, 50, 40])
    assert Limit(44, allowed=8).excess(t, saw) == pytest.approx(4)


def test_the_search_finds_a_narrow_window():
    window = Search(lambda p: np.abs(p - 0.54) - 0.01, np.sum, 1)
    assert window.run() == pytest.approx([0.53], abs=1e-6)
    disc = Search(lambda p: np.array([np.sum((p - 0.6) ** 2) - 0.05**2]), np.sum, 2)
    assert disc.run() == pytest.approx([0.6 - 0.05 / 2**0.5] * 2, abs=1e-3)


def test_the_search_finds_the_better_of_two_corners_and_an_inner_optimum():
    corners = Search(lambda p: np.array([0.5 - p @ p]), lambda p: 1 + p @ [1, 0.98], 2)
    assert corners.run() == pytest.approx([0, 0.5**0.5], abs=1e-4)
    inner = Search(lambda p: np.array([0.01 - p.prod()]), lambda p: 1 + p.sum(), 5)
    assert inner.run() == pytest.approx([0.01**0.2] * 5, abs=5e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"wall": None}, "not a Wall"),
        ({"thicknesses": {}}, "frees no layer"),
        ({"thicknesses": {7: SECOND_LAYER}}, "layer=7"),
        ({"thicknesses": {1: (0.02, 0.01)}}, "no range"),
        ({"thicknesses": {1: (0, 0.01)}}, "no range"),
        ({"thicknesses": {1: 0.01}}, "no range"),
        ({"thicknesses": {3: SECOND_LAYER, -1: SECOND_LAYER}}, "twice"),
        ({"wall": STEADY}, "has no thickness"),
        ({"limits": []}, "no limits"),
        ({"limits": 47}, "no limits"),
        ({"duration": np.inf}, "duration=inf"),
        ({"minimise": "cost"}, "minimise='cost'"),
        ({"watch": 0.01}, "watch=0.01"),
    ],
)
def test_bad_input(changes, message):
    arguments = {"wall": suit(), "thicknesses": {1: SECOND_LAYER}, "limits": RULE, "duration": 60}
    with pytest.raises(ValueError, match=message):
        design(**arguments | changes)


def test_bad_limits():
    with pytest.raises(ValueError, match="allowed=-1"):
        replace(RULE[0], allowed=-1)
    with pytest.raises(ValueError, match="model='x'"):
        BurnLimit(model="x")
