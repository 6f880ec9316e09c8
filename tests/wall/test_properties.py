"""What must hold for any wall, tried on seeded random ones."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.wall.known_walls import CONTEST_SUIT
from tests.wall.random_walls import diffusion_time, layer, points, random_wall, spread
from thermolib import Schedule
from thermolib.wall import Contact, FixedTemperature, Layer, Surface, Wall

walls = st.integers(0, 10**6).map(random_wall)
FOIL, AIR = layer(237, 2700, 900, 1e-5), layer(0.026, 1.2, 1005, 5e-3)
BLOCK = layer(400, 8900, 385, 0.05)
PLATE = layer(237, 2700, 900, 5e-3 * (FOIL.material.diffusivity / AIR.material.diffusivity) ** 0.5)


def times(wall, low=1e-3, high=1e3):
    return diffusion_time(wall.layers) * np.geomspace(low, high, 13)


def assert_same_field(found, known, accuracy):
    """Relative to the largest change up to each time, from a start at zero."""
    change = np.maximum.accumulate(np.abs(known).max(axis=1))[:, None]
    assert (np.abs(found - known) <= accuracy * change).all()


def assert_methods_agree(wall, x, t):
    known = wall.solve("laplace").temperature(x, t)
    assert_same_field(wall.solve("series").temperature(x, t), known, 1e-9)
    assert_same_field(wall.solve("numeric").temperature(x, t), known, 1e-4)


@settings(max_examples=60)
@given(walls)
def test_the_methods_agree(wall):
    assert_methods_agree(wall, points(wall), times(wall))


@given(walls)
def test_the_methods_agree_on_flux_mean_and_heat(wall):
    x, t = points(wall), times(wall)
    laplace = wall.solve("laplace")
    change = np.abs(laplace.temperature(x, t)).max()
    capacity = sum(p.material.capacity * p.thickness for p in wall.layers if isinstance(p, Layer))
    for method, accuracy in (("series", 1e-9), ("numeric", 1e-4)):
        other, flux = wall.solve(method), laplace.heat_flux(x, t)
        assert_allclose(other.heat_flux(x, t), flux, atol=20 * accuracy * np.abs(flux).max())
        assert_allclose(
            other.mean_temperature(t), laplace.mean_temperature(t), 0, accuracy * change
        )
        assert_allclose(
            other.stored_heat(t), laplace.stored_heat(t), 0, accuracy * change * capacity
        )


@given(st.integers(0, 10**6))
def test_heat_that_enters_is_stored(seed):
    wall = random_wall(seed, schedules=False)
    end = diffusion_time(wall.layers)
    solution = wall.solve("laplace")
    nodes, weights = np.polynomial.legendre.leggauss(24)
    edges = np.append(0, np.geomspace(1e-9, 1, 19)) * np.sqrt(end)  # in √t, where flux is smooth
    half = np.diff(edges)[:, None] / 2
    root = edges[:-1, None] + half * (nodes + 1)
    flux = solution.heat_flux([0, wall.thickness], root**2)
    entered, left = np.einsum("ij,ijk->k", 2 * root * half * weights, flux)
    assert solution.stored_heat(end) == pytest.approx(
        entered - left, abs=1e-8 * (abs(entered) + abs(left))
    )


@pytest.mark.parametrize("method", ["laplace", "series", "numeric"])
@settings(max_examples=10)
@given(wall=walls)
def test_a_sealed_wall_keeps_a_pulse(method, wall):
    end = diffusion_time(wall.layers)
    pulse = Schedule(end * np.array([0, 0.5, 0.5001, 0.5002]), [0, 0, 1e3, 0])
    solution = replace(wall, left=Surface(flux=pulse), right=Surface()).solve(method)
    assert_allclose(solution.stored_heat([end, 100 * end]), 0.1 * end, rtol=1e-7)


@pytest.mark.parametrize(("method", "low", "high"), [("laplace", 1e-8, 1e6), ("series", 1e-3, 1e3)])
@given(wall=walls)
def test_mirroring_or_splitting_changes_nothing(method, low, high, wall):
    x, t = points(wall), times(wall, low, high)
    known = wall.solve(method).temperature(x, t)
    mirrored = Wall(wall.layers[::-1], wall.right, wall.left, wall.initial).solve(method)
    assert_same_field(mirrored.temperature(wall.thickness - x, t, side="right"), known, 1e-9)
    first = wall.layers[0]
    parts = [replace(first, thickness=share * first.thickness) for share in (0.25, 0.75)]
    split = replace(wall, layers=[parts[0], Contact(0), parts[1], *wall.layers[1:]])
    assert_same_field(split.solve(method).temperature(x, t), known, 1e-9)


@pytest.mark.parametrize(
    "parts",
    [
        [FOIL, AIR] * 20 + [FOIL],
        [BLOCK, *[AIR, PLATE] * 10, AIR, BLOCK],
        [BLOCK, *[AIR, PLATE] * 6, AIR] * 5 + [BLOCK],
        [BLOCK, Contact(1e6)] * 5 + [BLOCK],
    ],
    ids=["foils", "twin roots", "sixfold roots", "barely touching"],
)
def test_clustered_modes(parts):
    wall = Wall(parts, FixedTemperature(100), FixedTemperature(50), initial=0)
    assert_methods_agree(wall, points(wall, 2), times(wall))


def test_a_thousand_layers():
    rng = np.random.default_rng(0)
    parts = [layer(spread(rng, 0.02, 400), 900, 1000, spread(rng, 1e-5, 1)) for _ in range(1000)]
    wall = Wall(parts, FixedTemperature(100), Surface(5, 0), initial=0)
    assert_methods_agree(wall, wall.boundaries[::10], times(wall, high=10))


def test_a_logged_curve_at_and_between_its_points():
    rng = np.random.default_rng(1)
    logged = np.append(0, np.cumsum(rng.uniform(0.2, 2, 4999)))
    oven = Schedule(logged, 40 * np.sin(logged / 300) + rng.normal(size=5000))
    wall = replace(CONTEST_SUIT, left=FixedTemperature(oven), right=Surface(8, 0), initial=0)
    t = np.sort(np.concatenate([logged[1::17], rng.uniform(0, 7000, 200)]))
    x = np.append(wall.boundaries, 1e-5)
    known = wall.solve("laplace").temperature(x, t)
    assert_allclose(known[:, 0], oven(t), atol=1e-9)
    assert_allclose(wall.solve("series").temperature(x, t), known, atol=4e-8)
    assert_allclose(wall.solve("numeric").temperature(x, t[:10]), known[:10], atol=1e-3)


@pytest.mark.parametrize("face", [FixedTemperature, lambda flux: Surface(5, 0, flux)])
def test_time_steps_never_pass_over_a_short_pulse(face):
    def wall(pulse):
        return Wall([layer(0.13, 500, 1630, 5e-3)], face(pulse), Surface(), initial=0)

    x, t = np.linspace(0, 5e-3, 11), [50, 100.01, 101.5, 200, 1000]
    scheduled = wall(Schedule([0, 100, 100, 100.02, 100.02], [0, 0, 1e3, 1e3, 0]))
    known = scheduled.solve("laplace").temperature(x, t)
    for hard in (scheduled, wall(lambda t: 1e3 if 100 < t < 100.02 else 0)):
        assert_same_field(hard.solve("numeric").temperature(x, t), known, 1e-4)
