import pickle

import numpy as np
import pytest

from thermolib import exchange
from thermolib.exchange import FreeConvection, RangeWarning


def test_air_at_a_row_of_the_table():
    assert exchange.air(400 - 273.15) == pytest.approx((0.0338, 26.41e-6, 0.690), rel=1e-3)


def test_air_beyond_the_table_warns_and_keeps_its_trend():
    with pytest.warns(RangeWarning, match="250 to 800 K"):
        hot = exchange.air(1000 - 273.15)
    assert hot[:2] == pytest.approx((0.0667, 121.9e-6), rel=0.02)  # Incropera, table A.4


def test_the_glass_fire_screen_of_incropera_example_9_2():
    """Gr and Nu as the ht package quotes them; air's λ at 400 K is 0.0338 W/(m K)."""
    assert exchange.grashof(232, 23, 0.71) == pytest.approx(2.63e9, rel=0.01)
    assert FreeConvection(0.71, 23)(232) == pytest.approx(147 * 0.0338 / 0.71, abs=0.05)


@pytest.mark.parametrize(
    ("orientation", "rayleigh", "expected"),
    [("up", 1e4, 5.4), ("up", 1e9, 150), ("down", 1e8, 27)],
)
def test_horizontal_plates_follow_mcadams(orientation, rayleigh, expected):
    assert exchange.nusselt(2 * rayleigh, 0.5, orientation) == pytest.approx(expected)


def test_nusselt_has_no_jump_where_the_flow_turns_turbulent():
    steps = np.diff(np.log(exchange.nusselt(np.geomspace(5e6, 2e7, 1000), 1, "up")))
    assert 0 < steps.min() <= steps.max() < 0.002


@pytest.mark.parametrize(
    ("orientation", "rayleigh"),
    [("vertical", 0.01), ("vertical", 2e12), ("up", 1e3), ("up", 2e11), ("down", 5e4)],
)
def test_a_correlation_out_of_its_range_warns(orientation, rayleigh):
    with pytest.warns(RangeWarning, match=orientation):
        exchange.nusselt(rayleigh, 1, orientation)


def test_a_face_starting_at_the_air_temperature_is_quiet_but_a_tiny_hot_one_warns():
    assert FreeConvection(0.1, 20, "up")([20, 20.001, 60])[0] == 0
    with pytest.warns(RangeWarning, match="below"):
        FreeConvection(0.002, 20, "up")(60)


def test_a_cold_ceiling_is_a_hot_floor():
    floor = FreeConvection(0.2, 20, "up")(60)
    assert FreeConvection(0.2, 60, "down")(20) == pytest.approx(floor)
    assert FreeConvection(0.2, 20, "down")(60) < 0.6 * floor


def test_free_convection_takes_arrays_and_pickles():
    h = pickle.loads(pickle.dumps(FreeConvection(0.3, 20, "up")))
    faces = np.array([[0.0, 50.0], [100.0, -10.0]])
    assert h(faces) == pytest.approx(np.vectorize(h)(faces))


def test_reduced_emissivity_sums_the_reflections():
    first, second = 0.3, 0.6
    bounces = sum(first * second * ((1 - first) * (1 - second)) ** n for n in range(60))
    assert exchange.reduced_emissivity(first, second) == pytest.approx(bounces)
    assert exchange.reduced_emissivity(0, 0.9) == 0


def test_the_equivalent_coefficient_carries_both_losses():
    radiated = 0.8 * 5.670374419e-8 * (505.15**4 - 296.15**4)
    h = exchange.equivalent_coefficient(232, 23, 0.71, 0.8)
    assert h == pytest.approx(7.0 + radiated / 209, abs=0.05)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: exchange.reduced_emissivity(1.2, 0.5), "emissivity=1.2"),
        (lambda: exchange.radiative_coefficient(20, 20, -0.1), "emissivity=-0.1"),
        (lambda: exchange.radiative_coefficient([20, -300], 20, 1), "absolute zero"),
        (lambda: exchange.grashof(60, np.nan, 1), "ambient=nan"),
        (lambda: exchange.grashof(60, 20, 0), "length=0"),
        (lambda: exchange.nusselt(-1, 0.7), "grashof=-1"),
        (lambda: exchange.nusselt(1e6, 0), "prandtl=0"),
        (lambda: exchange.air(-273.15), "too cold"),
        (lambda: FreeConvection(1, 20, "sideways"), "orientation='sideways'"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
