"""The Green's function against known figures, closed forms, a modal series and mpmath."""

import math
from dataclasses import replace

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad, simpson
from scipy.special import erfc, k0e

from tests.plasma.modal import rise_after_off
from thermolib import Material
from thermolib.exchange import FreeConvection
from thermolib.plasma import Plate, Torch, scan

PINE, STEEL, COPPER = (Material.named(name) for name in ("pine", "steel", "copper"))
PRINTED = Material(1.4, 2200, 1.9)


def board(material, length=0.15, thickness=0.05, **options):
    return Plate(material, length, thickness, ambient=0, **options)


@pytest.mark.parametrize(
    ("material", "radius", "x", "z", "t", "rise"),
    [
        (PRINTED, 1.197e-3, 0.02, 0, 0.1, 857.083548),
        (PRINTED, 1.197e-3, 0.01, 0.01, 0.1, 50.592284),
        (PRINTED, 1.197e-3, 0.09, 0.005, 0.5, 159.045003),
        (PRINTED, 1.197e-3, 0.14, 0.005, 0.8, 149.490955),
        (PRINTED, 1.197e-3, 0, 0.05, 0.8, 9.054930),
        (PINE, 3e-3, 0.099, 0, 0.5, 383.274669),
        (PINE, 3e-3, 0.09, 1e-4, 0.5, 106.359311),
        (PINE, 3e-3, 0.05, 5e-4, 0.8, 21.548181),
    ],
)
def test_known_figures(material, radius, x, z, t, rise):
    field = scan(board(material), Torch(1e6, radius, 0.2), "exact")
    assert field.temperature(x, z, t) == pytest.approx(rise, abs=2e-6)


@pytest.mark.parametrize(
    ("plate", "torch", "times"),
    [
        (board(STEEL, 0.05, 5e-4), Torch(1e6, 0.004, 0.03, -0.003, 0.5, 2.2), [2.22, 4, 1e4]),
        (board(COPPER, 0.02, 0.03), Torch(1e6, 0.05, -0.01, 0.06, 0, 5), [5.3, 9]),
        (board(PINE, 0.03, 0.004, anisotropy=3), Torch(1e6, 0.002, 0.2, 0, 0, 0.16), [0.9, 500]),
        (board(PINE, 0.03, 0.004, h=15), Torch(1e5, 0.003, 0, 0.031, 1, 9), [10, 60, 900]),
        (board(STEEL, 0.05, 0.004, h=300), Torch(1e6, 0.004, 0.03, 0.01, 0, 1), [1.02, 3, 200]),
        (board(STEEL, 0.05, 2e-4, h=1e-3), Torch(1e6, 0.004, 30, -0.02, 0, 0.003), [0.05, 1e6]),
    ],
)
def test_modal_series_after_the_pass(plate, torch, times):
    x, z = np.linspace(0, plate.length, 41), np.linspace(0, plate.thickness, 9)
    field = scan(plate, torch, "exact")
    for t in times:
        expected = rise_after_off(plate, torch, x, z, t, modes=(150, 30))
        assert field.temperature(x, z, t) == pytest.approx(expected, abs=5e-7 * expected.max())


@pytest.mark.parametrize(
    ("material", "radius", "speed"), [(PINE, 1e-7, 0.01), (PINE, 1e-8, 1), (COPPER, 1e-7, 5)]
)
def test_a_tiny_spot_is_rosenthals_line_source(material, radius, speed):
    torch = Torch(1e9, radius, speed)
    length = 2 * material.diffusivity / speed
    behind, z = length * np.array([200, 900]), length * np.array([0, 10, 30])
    distance = np.hypot(behind, z[:, None])
    wake = np.exp((behind - distance) / length) * k0e(distance / length)
    expected = torch.power / (math.pi * material.conductivity) * wake
    rise = scan(board(material), torch).temperature(0.1 - behind, z, 0.1 / speed)
    assert rise == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("t", [1e-9, 1e-3, 10])
def test_a_standing_torch_has_its_closed_form(t):
    rise = scan(board(PINE), Torch(1e5, 0.002, 0, 0.07)).temperature(0.07, 0, t)
    scale = 1e5 * 0.002 / (PINE.conductivity * math.sqrt(2 * math.pi))
    assert rise == pytest.approx(scale * math.asinh((8 * PINE.diffusivity * t) ** 0.5 / 0.002))


def test_a_wide_spot_heats_a_half_space_at_every_depth():
    z = np.append(0, np.geomspace(1e-12, 3e-3, 40))
    reach = math.sqrt(PINE.diffusivity * 2)
    depth = z / (2 * reach)
    ierfc = np.exp(-(depth**2)) / math.sqrt(math.pi) - depth * erfc(depth)
    expected = 2e5 * reach / PINE.conductivity * ierfc
    rise = scan(board(PINE), Torch(1e5, 1e4, 0)).temperature(0.15, z, 2)
    assert rise == pytest.approx(expected, abs=1e-7 * expected[0])


@pytest.mark.parametrize("t", [0.01, 0.3, 40])
def test_a_cooled_back_under_a_burning_torch_against_mpmath(t):
    plate = board(STEEL, thickness=0.004, h=4000)

    def image(s, z):
        k = mpmath.sqrt(s / STEEL.diffusivity)
        ratio, rest = 4000 / (50 * k), k * (0.004 - z)
        shape = mpmath.cosh(rest) + ratio * mpmath.sinh(rest)
        return (
            1e6 / (50 * k * s) * shape / (mpmath.sinh(k * 0.004) + ratio * mpmath.cosh(k * 0.004))
        )

    expected = [float(mpmath.invertlaplace(lambda s, z=z: image(s, z), t)) for z in (0, 0.004)]
    rise = scan(plate, Torch(1e6, 1e4, 0), "exact").temperature(0.05, [0, 0.004], t)
    assert rise == pytest.approx(expected, abs=1e-7 * expected[0])


@pytest.mark.parametrize(("start", "speed", "end"), [(-0.01, 0.2, 0), (0.2, -500, 0.15)])
def test_the_corner_as_the_torch_comes_on_to_the_plate(start, speed, end):
    t = (abs(start - end) + 0.001) / abs(speed)

    def heat(root_age):
        """The flux at this age, weighted by a half-Gaussian kernel that reaches into the plate."""
        centre = abs(speed) * (t - root_age**2) - abs(start - end)
        reach = 2 * math.sqrt(PINE.diffusivity) * root_age
        return quad(lambda v: math.exp(-(v**2) - 2 * ((reach * v - centre) / 0.003) ** 2), 0, 7)[0]

    integral = quad(heat, 0, math.sqrt(t), epsabs=0, epsrel=1e-10)[0]
    rise = scan(board(PINE), Torch(1e6, 0.003, speed, start)).temperature(end, 0, t)
    assert rise == pytest.approx(4e6 / (math.pi * PINE.effusivity) * integral, rel=1e-7)


@pytest.mark.parametrize("speed", [1e-3, 0.2, 1e4])
def test_long_after_the_pass_the_heat_is_spread_evenly(speed):
    torch = Torch(1e6, 1e-4, speed, start=-0.5, on=3)
    rise = scan(board(PINE), torch).temperature([0, 0.07, 0.15], [0, 0.05], 1e12)
    assert rise == pytest.approx(torch.power / speed / (PINE.capacity * 0.05), rel=1e-7)


def test_the_plate_holds_the_heat_that_fell_on_it():
    x, z = np.linspace(0, 0.04, 801), 1e-3 * np.linspace(0, 1, 101) ** 2
    torch = Torch(1e6, 0.003, 0.05, start=-0.02)
    rise = scan(board(STEEL, 0.04, 1e-3), torch).temperature(x, z, 0.8)
    stored = STEEL.capacity * simpson(simpson(rise, x=x), x=z)
    assert stored == pytest.approx(torch.power * 0.4, rel=1e-6)


def test_passes_add_up():
    torch, x = Torch(1e6, 0.003, 0.2), np.linspace(0, 0.15, 9)
    back = replace(torch, speed=-0.2, start=0.15, on=1)
    single = scan(board(PINE), torch)
    expected = single.temperature(x, 0, 1.5) + single.temperature(x, 0, 0.5)[::-1]
    assert scan(board(PINE), [torch, back]).temperature(x, 0, 1.5) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("plate", "torch"),
    [
        (board(PINE, emissivity=0.9), Torch(1e6, 0.003, 0.2)),
        (board(PINE, h=FreeConvection(0.15, 0)), Torch(1e6, 0.003, 0.2)),
        (board(PINE, h=10), Torch(1e6, 0.003, 0.2).repeated(2, 1)),
        (board(PINE), Torch.measured([0, 0.01], [1e6, 1e6], 0.2)),
    ],
)
def test_what_it_cannot_treat_goes_to_numeric(plate, torch):
    with pytest.raises(ValueError, match=r'cannot treat .* method="numeric"'):
        scan(plate, torch, "exact")
    assert scan(plate, torch).method == "numeric"
