import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import gamma

from tests.clothing.packs import suit
from thermolib import Material, Schedule
from thermolib.clothing import linearise, pack_temperatures, time_to_steady_state
from thermolib.exchange import FreeConvection
from thermolib.wall import AirGap, Contact, FixedTemperature, Layer, Surface, Wall

UNIT = Layer(Material(1, 1, 1), 1)


def slabs(count, biot):
    return Wall([UNIT] * count, Surface(h=biot, ambient=1), Surface(), initial=0)


def test_one_layer_follows_the_paper_with_incroperas_coefficients():
    root, amplitude = 0.2218, 1.0082  # Bi = 0.05
    decay = math.exp(-(root**2) * 10)
    expected = [1 - amplitude * math.cos(root) * decay, 1 - decay]
    assert pack_temperatures(slabs(1, 0.05), 10, "paper") == pytest.approx(expected, abs=2e-4)


def test_equal_layers_chain_into_erlang_curves():
    rate = brentq(lambda mu: mu * math.tan(mu) - 0.3, 0, 1.5) ** 2
    t = np.append(0, np.geomspace(0.01, 1e3, 80))
    expected = gamma.cdf(rate * t[:, None], np.arange(1, 13))
    assert pack_temperatures(slabs(12, 0.3), t, "paper")[:, 1:] == pytest.approx(expected, abs=1e-5)


def test_the_papers_error_behind_one_layer_is_a_sixth_of_biot():
    for biot in (0.001, 0.01):
        t = np.geomspace(0.01, 5 / biot, 200)
        paper, exact = (pack_temperatures(slabs(1, biot), t, m) for m in ("paper", "linear"))
        assert abs(paper - exact)[:, 1].max() == pytest.approx(biot / 6, rel=0.03)


@pytest.mark.parametrize("method", ["paper", "linear", "nonlinear"])
def test_every_method_runs_from_the_start_to_the_steady_state(method):
    start, end = pack_temperatures(suit(113, 8.344), [0, 1e5], method)
    assert start.tolist() == [37] * 5
    assert end[-1] == pytest.approx(48.08608, abs=1e-4)


def test_a_held_face_is_the_limit_of_a_large_h():
    held = replace(slabs(2, 1), left=FixedTemperature(1))
    expected = pack_temperatures(slabs(2, 1e8), [0.3, 1], "paper")
    assert pack_temperatures(held, [0.3, 1], "paper") == pytest.approx(expected, abs=1e-6)


def test_the_linearised_wall_keeps_the_steady_state():
    felt = Material(lambda T: 0.04 + 1e-6 * T**2, 100, lambda T: 1000 + T)
    parts = [Layer(felt, 2e-3), Contact(0.01), Layer(felt, 1e-3), AirGap(3e-3, (0.9, 0.3))]
    outside = Surface(FreeConvection(0.5, 30), 30, 4e3, emissivity=0.8, surroundings=90)
    wall = Wall(parts, outside, Surface(8, 34, emissivity=0.5))
    linear, x = linearise(wall), wall.boundaries
    assert linear.is_linear
    assert linear.steady_state(x) == pytest.approx(wall.steady_state(x), abs=0.005)


def test_the_equivalent_coefficient_of_a_face_that_only_radiates():
    wall = Wall([UNIT], Surface(flux=5e3, emissivity=0.7), Surface())
    steady = (5e3 / (0.7 * 5.670374419e-8) + 293.15**4) ** 0.25
    assert linearise(wall).left.h == pytest.approx(5e3 / (steady - 293.15), rel=1e-5)


@pytest.mark.parametrize("method", ["paper", "linear"])
def test_a_thin_sheet_settles_as_an_exponential(method):
    settled = time_to_steady_state(slabs(1, 1e-4), method, within=0.01)
    assert settled == pytest.approx(math.log(100) / 1e-4, rel=1e-4)


def test_a_radiating_foil_settles_as_its_heat_balance_says():
    wall = Wall([Layer(Material(400, 1e3, 1e3), 1e-4)], Surface(flux=5e3, emissivity=1), Surface())
    sigma, start = 5.670374419e-8, 293.15
    end = (5e3 / sigma + start**4) ** 0.25
    ratios = np.array([start, end - 0.05 * (end - start)]) / end
    expected = 100 / (2 * sigma * end**3) * np.diff(np.arctanh(ratios) + np.arctan(ratios))[0]
    assert time_to_steady_state(wall) == pytest.approx(expected, rel=1e-3)


def test_a_pack_at_rest_is_steady_from_the_start():
    assert time_to_steady_state(suit(ambient=37)) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pack_temperatures(suit(), 1, "exact"), "method='exact'"),
        (lambda: pack_temperatures(suit(), -1), "t=-1"),
        (lambda: pack_temperatures([UNIT], 1), "not a Wall"),
        (lambda: pack_temperatures(suit(outer_h=0), 1, "paper"), "left.h=0"),
        (lambda: pack_temperatures(slabs(13, 1), 1, "paper"), "up to 12 layers"),
        (lambda: pack_temperatures(replace(suit(), initial=np.sin), 1, "paper"), "uniform"),
        (lambda: linearise(suit(ambient=Schedule([0, 9], [20, 80]))), "left.ambient varies"),
        (lambda: time_to_steady_state(suit(), within=5), "within=5"),
        (lambda: time_to_steady_state(Wall([UNIT], Surface(flux=1), Surface())), "no steady"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
