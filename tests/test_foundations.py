import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import erfc

from thermolib import Material, Schedule, data_path
from thermolib.inversion import invert


@pytest.mark.parametrize(
    ("image", "original"),
    [
        (lambda s: 1 / s**3, lambda t: t**2 / 2),
        (lambda s: s**-0.5, lambda t: (np.pi * t) ** -0.5),
        (lambda s: np.exp(-np.sqrt(s)) / s, lambda t: erfc(0.5 / np.sqrt(t))),
    ],
)
def test_inversion_over_many_decades(image, original):
    t = np.geomspace(1e-9, 1e9, 120).reshape(4, 30)
    assert_allclose(invert(image, t), original(t), rtol=1e-11, atol=1e-13)


def test_schedule_ramps_steps_and_holds():
    times = np.array([0.0, 10, 10, 20])
    schedule = Schedule(times, [0, 5, 9, 7])
    times[1] = 3  # the schedule keeps its own copy
    assert schedule([0, 4, 10, 15, 99]).tolist() == [0, 2, 9, 8, 7]
    assert Schedule([0, 0], [1, 2])(0) == 2


def test_every_catalogue_entry_has_a_source():
    catalogue = Material.catalogue()
    assert Material.named(" Pine ") == catalogue["pine"] == Material(0.13, 500, 1630)
    for material in catalogue.values():
        assert any(word in material.source for word in ("assumed", "Incropera", "ht package"))


def test_catalogue_agrees_with_the_tables_in_ht():
    from ht.insulation import building_materials

    published = {(k, rho, c) for rho, k, c in building_materials.values()}
    for material in Material.catalogue().values():
        if material.source.startswith("EN 12524"):
            assert (material.conductivity, material.density, material.specific_heat) in published


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Material(0, 1, 1), "conductivity=0"),
        (lambda: Material(1, np.nan, 1), "density=nan"),
        (lambda: Material(1, abs, 1), "density="),
        (lambda: Material(abs, 1, 1).diffusivity, "varies with temperature"),
        (lambda: Material.named("unobtainium"), "choose 'pine'"),
        (lambda: Schedule([1, 2], [0, 0]), "starts at 1"),
        (lambda: Schedule([0, 2, 1], [0, 0, 0]), "goes back from 2 to 1"),
        (lambda: Schedule([0, 1], [0]), "same length"),
        (lambda: Schedule([], []), "one point or more"),
        (lambda: Schedule([0, 1], [0, np.nan]), "values=nan"),
        (lambda: data_path("none.csv"), "air.csv"),
        (lambda: invert(lambda s: 1 / s, 0), "t=0"),
        (lambda: invert(lambda s: np.cosh(1e4 * s), 1), "not finite"),
    ],
)
def test_bad_input_names_its_cause(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()
