"""Simulated experiments with known answers, written without the code under test."""

import numpy as np

from thermolib.drying import Run

TRUTH = {
    "constant_rate": 0.03,
    "critical_moisture": 0.6,
    "equilibrium_moisture": 0.05,
    "m_u": 0.03 / 0.55,  # the rate is continuous at the critical point
    "m_t": 0.04,
}
START, AIR, PLATEAU = 1.25, 60.0, 28.0
TIMES = np.arange(0.0, 80.0, 2.0)


def two_periods(time, **changes):
    """Moisture and temperature. With the true values the break falls between two readings."""
    slope, critical, equilibrium, m_u, m_t = (TRUTH | changes).values()
    age = time - (START - critical) / slope
    later = np.maximum(age, 0)
    falling = equilibrium + (critical - equilibrium) * np.exp(-m_u * later)
    moisture = np.where(age < 0, critical - slope * age, falling)
    return moisture, AIR - (AIR - PLATEAU) * np.exp(-m_t * later)


def experiment(rng=None, time=TIMES, noise=0.005, **changes):
    """A run; with a generator, it has noise in kg/kg and 0.4 K on the temperature."""
    moisture, temperature = two_periods(time, **changes)
    if rng is not None:
        moisture = moisture + rng.normal(0, noise, time.size)
        temperature = temperature + rng.normal(0, 0.4, time.size)
    return Run("simulated", time, moisture, temperature, AIR)


def coverage(fit, count, seed=0, **changes):
    """For each parameter, the share of experiments whose interval holds the truth."""
    rng, truth = np.random.default_rng(seed), TRUTH | changes
    hits = dict.fromkeys(truth, 0)
    for _ in range(count):
        result = fit(experiment(rng, **changes), models=())
        for name, value in truth.items():
            found = getattr(result, name)
            hits[name] += found is not None and found.low <= value <= found.high
    return {name: hit / count for name, hit in hits.items()}
