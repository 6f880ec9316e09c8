"""Diffusivity, activation energy, the paper's equations and the refit of their constants."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

from thermolib import data_path, drying
from thermolib.drying import paper

SHAPES = {"slab": 1, "cylinder": 2, "sphere": 3}


def finite_volumes(fourier, dimensions, cells=120):
    """The mean of a body that diffuses to a surface at zero, on cells graded to the surface."""
    edges = np.sin(np.linspace(0, np.pi / 2, cells + 1))
    centres, volumes = (edges[1:] + edges[:-1]) / 2, np.diff(edges**dimensions) / dimensions
    links = edges[1:] ** (dimensions - 1) / np.diff(np.append(centres, 1))
    flow = np.diag(links[:-1], 1) + np.diag(links[:-1], -1)
    flow -= np.diag(links + np.append(0, links[:-1]))
    means = [volumes @ expm(flow / volumes[:, None] * fo).sum(axis=1) for fo in fourier]
    return dimensions * np.array(means)


@pytest.mark.parametrize("shape", SHAPES)
def test_fick_against_finite_volumes(shape):
    minutes = np.array([0, 0.05, 1, 3, 6, 10, 15, 22, 30])
    fourier = 1e-9 * 60 * minutes / 0.002**2
    ratio = finite_volumes(fourier, SHAPES[shape])
    assert drying.fick_ratio(fourier, shape) == pytest.approx(ratio, abs=2e-4)
    run = drying.Run("simulated", minutes, 0.1 + 2 * ratio)
    found = drying.diffusivity(run, shape, size=0.002, equilibrium_moisture=0.1)
    assert found.series.value / 1e-9 == pytest.approx(1, rel=1e-3)
    root = {"slab": np.pi / 2, "cylinder": 2.404826, "sphere": np.pi}[shape]
    slope = -np.polyfit(60 * minutes, np.log(ratio), 1)[0] * (0.002 / root) ** 2
    assert found.slope.value / slope == pytest.approx(1, rel=1e-5)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_short_time_form_meets_the_series(shape):
    before, after = drying.fick_ratio([1e-3 - 1e-15, 1e-3], shape)
    assert before == pytest.approx(after, abs=1e-8)


def test_diffusivity_says_what_it_lacks():
    with pytest.raises(ValueError, match="dry mass"):
        drying.diffusivity(drying.Run("m", range(5), None, mass=[9, 8, 7, 6, 5]), size=1e-3)
    with pytest.raises(ValueError, match="size=-1"):
        drying.diffusivity(drying.Run("m", range(5), [9, 8, 7, 6, 5]), size=-1)


def test_activation_energy():
    air = np.array([40, 55, 70, 85])
    found = drying.activation_energy(air, 3e-5 * np.exp(-28e3 / (8.314462618 * (air + 273.15))))
    assert (found.energy.value, found.prefactor) == pytest.approx((28e3, 3e-5))
    with pytest.raises(ValueError, match="two that differ"):
        drying.activation_energy([50, 50], [1, 2])


def simulated(air, start, slope):
    """A run that obeys (21) and (22) with constants other than the paper's."""
    time, m_u = np.linspace(0, 90, 46), 0.05 * 100 * slope * np.exp(-1.5 * start)
    age = time - (start - 0.5) / slope
    moisture = np.where(age < 0, 0.5 - slope * age, 0.5 * np.exp(-m_u * age))
    gap = (air - air / (0.012 * air + 1.3)) * np.exp(-0.03 * np.maximum(age, 0))
    return drying.fit(drying.Run("simulated", time, moisture, air - gap, air), models=())


def test_the_constants_are_refitted():
    fits = [simulated(*case) for case in [(50, 0.9, 0.02), (80, 1.1, 0.03), (120, 1.3, 0.04)]]
    found = {name: e.value for name, e in drying.refit_correlations(fits).estimates.items()}
    known = {"a21": 0.012, "b21": 1.3, "c22": 0.05, "d22": 0.015}
    assert {name: found[name] for name in known} == pytest.approx(known, rel=1e-4)

    one = drying.refit_correlations(fits[:1])
    assert set(one.estimates) == {"A25", "c25"} and len(one.notes) == 2
    # The true flux ratio is m_u W / N; (25) can only follow it roughly.
    middle = one.estimates["c25"].value * np.exp(one.estimates["A25"].value / 2)
    assert middle == pytest.approx(fits[0].m_u.value * 0.25 / 0.02, rel=0.15)
    assert "d22 is held" in " ".join(drying.refit_correlations(fits[:2]).notes)


def test_the_equations_give_the_leather_columns_of_table_1():
    rows = pd.read_csv(data_path("drying_table1.csv")).head(4)
    m_u = paper.empirical_drying_rate(0.0315, 0.86)
    ages = paper.drying_time(rows.W_pct / 100, m_u, 0.575)
    assert ages == pytest.approx(rows.tau2_eq20_min, rel=0.05)
    flux = paper.falling_flux(rows.tau2_measured_min, 0.04, 4400)
    assert flux == pytest.approx(rows.q_eq23_W_m2, rel=0.003)


def test_the_equations_agree_with_each_other():
    h, conductivity, capacity, size = 15.0, 0.16, 2e6, 0.002
    m_t = paper.heating_rate(h, capacity, size)
    fourier = paper.fourier(7, conductivity / capacity, size)
    assert paper.biot(h, conductivity, size) * fourier == pytest.approx(7 * m_t)
    assert paper.predvoditelev(0.05, conductivity / capacity, size) * fourier == pytest.approx(0.35)
    before, now, after = paper.temperature([6.999, 7, 7.001], m_t, 60, 25)
    speed = paper.warming_speed(h, 60 - now, capacity, size)
    assert speed == pytest.approx((after - before) / 0.002)
    flux = paper.sensible_flux(speed, capacity, size)
    assert flux == pytest.approx(paper.falling_flux(7, m_t, h * 35))
    assert paper.log_excess(7, m_t, 60, 25) == pytest.approx(np.log(60 - now))
    assert paper.relative_moisture(paper.drying_time(0.3, 0.05, 0.9, 0.1), 0.05) == pytest.approx(
        0.25
    )


def test_the_equations_refuse_impossible_states():
    with pytest.raises(ValueError, match="above the start"):
        paper.drying_time(0.8, 0.05, 0.5)
    with pytest.raises(ValueError, match="age=-1"):
        paper.temperature(-1, 0.04, 60, 25)
    with pytest.raises(ValueError, match="excess=0"):
        paper.logarithmic_rate([0, 1], [1, 0])
