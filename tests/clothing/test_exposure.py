import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from thermolib import Material, Schedule
from thermolib.clothing import exposed_for, safe_exposure, time_to_burn
from thermolib.wall import FixedTemperature, Layer, Surface, Wall

TISSUE = Material(0.4, 1100, 3400)
BARE = Wall([Layer(TISSUE, 0.05)], Surface(flux=10e3), FixedTemperature(34), initial=34)


def damage(t, celsius):
    rate = 3.1e98 * np.exp(-75000 / (celsius + 273.15))
    return np.trapezoid(rate * (celsius > 44), t)


def test_bare_skin_against_the_half_space_under_a_pulse():
    def surface_damage(duration):
        t = duration * np.linspace(0, 5, 50_001)
        roots = np.sqrt(t) - np.sqrt(np.maximum(t - duration, 0))
        return damage(t, 34 + 2 * 10e3 * roots / math.sqrt(math.pi * 0.4 * 1100 * 3400))

    expected = brentq(lambda duration: surface_damage(duration) - 0.53, 1, 30)
    assert safe_exposure(BARE, 0, 1, "henriques") == pytest.approx(expected, rel=1e-3)


def test_heat_stored_in_the_pack_burns_long_after_the_exposure():
    wall = replace(BARE, layers=[Layer(Material(0.2, 1200, 2000), 0.012), *BARE.layers])
    safe = safe_exposure(wall, 0.012, model="henriques")
    t = np.linspace(0, 5000, 10_001)
    pulse = Surface(flux=Schedule([0, safe, safe], [10e3, 10e3, 0]))
    skin = replace(wall, left=pulse).solve().temperature(0.012, t)
    assert damage(t, skin) == pytest.approx(1, rel=0.01)
    assert skin[t <= safe].max() < 44
    assert safe < 0.5 * time_to_burn(t, wall.solve().temperature(0.012, t), model="henriques")


def test_a_harmless_flux_and_a_hopeless_start():
    assert safe_exposure(replace(BARE, left=Surface(flux=50)), 0) == math.inf
    assert safe_exposure(replace(BARE, initial=70), 0) == 0


def test_every_kind_of_face_value_ends_with_the_exposure():
    flux = Schedule([0, 4, 8, 8, 20], [0, 400, 800, 50, 50])
    wall = replace(BARE, left=Surface(5, lambda t: 100 + math.sqrt(t), flux, 0.9, 600))
    face = exposed_for(wall, 8, ambient_after=25).left
    assert face.flux([2, 7.5, 8.1]).tolist() == [200, 750, 0]
    assert face.ambient([4, 9]).tolist() == [102, 25]
    assert face.surroundings([4, 9]).tolist() == [600, 25]
    assert exposed_for(wall, 30).left.flux([29, 31]).tolist() == [50, 0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: safe_exposure(BARE, 1), "x=1 is outside"),
        (lambda: safe_exposure(BARE, 0, degree=0), "degree=0"),
        (lambda: safe_exposure(BARE, 0, ambient_after=60), "never let the skin cool"),
        (lambda: safe_exposure(BARE, 0, longest=-1), "longest=-1"),
        (lambda: exposed_for(BARE, 0), "duration=0"),
        (lambda: exposed_for(replace(BARE, left=FixedTemperature(80)), 1), "give a Surface"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
