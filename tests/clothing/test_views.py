import numpy as np
import pytest

from tests.clothing.packs import suit
from thermolib import Material
from thermolib.views.clothing import chain_explorer, pack_explorer, plot_pack
from thermolib.views.style import loose_figure
from thermolib.wall import Layer, Surface, Wall


def test_the_last_solid_curve_is_the_inner_face():
    axes = plot_pack(suit(113, 8.344), [60, 600], dashed="paper", axes=loose_figure().subplots())
    solid = [line for line in axes.lines if line.get_linestyle() == "-"]
    assert len(solid) == len(axes.lines) / 2 == 5
    assert np.array(solid[-1].get_ydata()) == pytest.approx([37.84384781, 47.05771463])


def test_the_pack_explorer_hands_over_si_units():
    calls = []

    def pack(incident, emissivity, felt):
        calls.append((incident, emissivity, felt))
        outside = Surface(10, flux=incident * emissivity)
        return Wall([Layer(Material.named("felt"), felt)], outside, Surface(10))

    explorer = pack_explorer(pack)
    before = explorer.image.value
    explorer.controls["dashed"].value = "paper"
    assert calls == [(5000, 0.1, 0.004)] * 2
    assert explorer.image.value != before


def test_the_chain_explorer_reaches_its_last_layer():
    explorer = chain_explorer()
    before = explorer.image.value
    explorer.controls["count"].value = 5
    assert explorer.image.value != before
    assert not explorer.message.value
