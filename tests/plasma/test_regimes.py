"""The whole face, regime maps and the inverse question."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from thermolib import Material
from thermolib.plasma import Plate, Torch, regime_map, scan, speed_for_depth, throughput, whole_face

PINE = Material.named("pine")
BOARD, TORCH = Plate(PINE, 0.03, 0.05), Torch(1e6, 0.003, 0.2)
RADIATING = replace(BOARD, emissivity=0.9, ambient=26.85)


def test_known_figures_of_a_radiating_face():
    regimes = regime_map(RADIATING, [1.1e6, 1.8e6, 2.6e6], exposures=[3, 1, 2], progress=False)
    assert np.diag(regimes.surface_temperature) == pytest.approx([1777, 2017, 2315], abs=1)
    assert np.diag(regimes.depth) == pytest.approx([1.56e-3, 0.93e-3, 1.39e-3], abs=1e-5)
    assert regimes.outside_model.all()


@pytest.mark.parametrize(("plate", "tolerance"), [(BOARD, 1e-6), (RADIATING, 5e-3)])
def test_the_whole_face_is_a_very_wide_torch(plate, tolerance):
    z, t = [0, 1e-4, 1e-3], [0.3, 1, 4]
    wall = whole_face(plate, 1.8e6, 1).temperature(z, t)
    wide = scan(plate, Torch(1.8e6, 1e3, 0, off=1)).history(0.01, z, t)
    assert wide == pytest.approx(wall, abs=tolerance * wall.max())


@pytest.mark.parametrize("plate", [BOARD, replace(RADIATING, length=0.002)])
def test_a_map_over_speed_holds_each_passs_treatment(plate):
    fluxes, speeds = [2e5, 1e6], [0.02, 0.2] if plate.is_linear else [0.2]
    regimes = regime_map(plate, fluxes, speeds=speeds, torch=TORCH, progress=False)
    for row in regimes.to_frame().itertuples():
        single = scan(plate, Torch(row.flux_W_m2, 0.003, row.speed_m_s)).treatment()
        assert row.depth_m == pytest.approx(single.depth)
        assert row.surface_temperature_C == pytest.approx(single.surface_temperature)
        assert row.outside_model == single.outside_model
        assert row.exposure_s == pytest.approx(0.00376 / row.speed_m_s, rel=1e-4)


def test_a_sweep_crosses_processes_and_shows_progress(capsys):
    options = {"speeds": [0.05, 0.2], "torch": TORCH}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        there = regime_map(BOARD, [1e6, 2e6], executor=executor, **options)
    assert "2/2" in capsys.readouterr().err
    here = regime_map(BOARD, [1e6, 2e6], progress=False, **options)
    assert not capsys.readouterr().err
    assert there.depth == pytest.approx(here.depth)


@pytest.mark.parametrize(("guess", "start"), [(0, 0), (-50, 0.03)])
def test_the_speed_for_a_depth_gives_that_depth(guess, start):
    speed, treatment = speed_for_depth(BOARD, Torch(1e6, 0.003, guess, start), 4e-4)
    field = scan(BOARD, Torch(1e6, 0.003, speed, start))
    assert field.history(0.015, 4e-4, np.linspace(0.5, 2, 80)).max() == pytest.approx(200, abs=0.1)
    assert treatment.depth == pytest.approx(4e-4, rel=1e-3)


def test_throughput():
    assert throughput(-0.25, 0.1, passes=3) == pytest.approx(30)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: whole_face(BOARD, 1e6, 0), "exposure=0"),
        (lambda: regime_map(BOARD, [1e6]), "either exposures"),
        (lambda: regime_map(BOARD, [1e6], speeds=[1]), "speeds and a torch"),
        (lambda: regime_map(BOARD, [], exposures=[1]), "fluxes has shape"),
        (lambda: regime_map(BOARD, [1e6], speeds=[0], torch=TORCH), "speeds=0"),
        (lambda: regime_map(BOARD, np.ones(10**4), exposures=np.ones(10**4)), "GB of memory"),
        (lambda: speed_for_depth(BOARD, TORCH, 0.06), "depth=0.06 is outside"),
        (lambda: speed_for_depth(BOARD, Torch(10, 0.003, 1), 0.01), "at any speed"),
        (lambda: throughput(1, -1), "width=-1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
