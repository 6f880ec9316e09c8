from tests.validation.case import Case
from thermolib import Material
from thermolib.plasma import Plate, Torch, regime_map, scan

PINE, PRINTED = Material(0.13, 500, 1630), Material(1.4, 2200, 1.9)


def rise(material, radius, method, x, z, t):
    plate = Plate(material, 0.15, 0.05, ambient=0)
    return lambda: scan(plate, Torch(1e6, radius, 0.2), method).temperature(x, z, t)


def radiating_face():
    plate = Plate(PINE, 0.15, 0.05, emissivity=0.9, ambient=26.85)
    return regime_map(plate, [1.8e6], exposures=[1], progress=False)


CONCRETE = "Moving torch, paper C's numbers (computed)"
WOOD = "Moving torch on pine (computed)"
FACE = "Radiating pine, 1.8 MW/m² for 1 s (computed)"
CASES = [
    Case(
        CONCRETE,
        'rise under the torch at 0.1 s, "exact", K',
        "857.083548",
        1e-4,
        rise(PRINTED, 1.197e-3, "exact", 0.02, 0, 0.1),
        6,
    ),
    Case(
        CONCRETE,
        'rise of the back corner at 0.8 s, "exact", K',
        "9.054930",
        1e-5,
        rise(PRINTED, 1.197e-3, "exact", 0, 0.05, 0.8),
        6,
    ),
    Case(
        WOOD,
        'rise 1 mm behind the torch, "exact", K',
        "383.274669",
        1e-4,
        rise(PINE, 3e-3, "exact", 0.099, 0, 0.5),
        6,
    ),
    Case(
        WOOD,
        'rise 1 mm behind the torch, "numeric", K',
        "383.274669",
        1.9,
        rise(PINE, 3e-3, "numeric", 0.099, 0, 0.5),
        1,
    ),
    Case(
        FACE,
        "face temperature, °C",
        "2017",
        1,
        lambda: radiating_face().surface_temperature.item(),
        0,
    ),
    Case(FACE, "depth of 200 °C, mm", "0.93", 0.01, lambda: radiating_face().depth.item() * 1e3, 2),
]
