"""From a slider's key press to new pixels, in JupyterLab in headless Chromium.

The plasma explorer is timed beside a plain `interact` that draws the same field with `contourf`.
"""

import statistics

from tests.browser.lab import find_browser, open_lab
from tests.browser.watch import drag, key_to_pixels

PRESSES = 20
EXPLORER = """
from thermolib.views.plasma import ScanExplorer
ScanExplorer()
"""
IDLE = """
import numpy as np
from thermolib.views.explorer import Explorer, encode, slider

ready = [encode(np.full((480, 864, 3), 8 * grey, np.uint8)) for grey in range(31)]
Explorer("Idle", {"grey": slider("grey", 30, 0, 30, 1)}, lambda grey: ready[int(grey)])
"""
PLAIN = """
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import interact
from thermolib import Material
from thermolib.plasma import Plate, Torch, scan

field = scan(Plate(Material.named("pine"), 0.15, 0.05), Torch(1e6, 0.003, 0.2))
x, z = np.linspace(0, 0.15, 400), np.linspace(0, 8e-4, 150)

@interact(t=(0.0, 1.0, 0.01))
def show(t=0.6):
    figure, axes = plt.subplots(figsize=(9, 5), dpi=96)
    figure.colorbar(axes.contourf(x, z, field.temperature(x, z, t), 20, cmap="inferno"))
    axes.invert_yaxis()
    plt.show()
"""


def median_delay(output, slider):
    handle = output.locator(".noUi-handle").nth(slider)
    key = "ArrowRight" if slider == 1 else "ArrowLeft"  # the flux starts near its low end
    delays = [key_to_pixels(output, handle, key) for _ in range(PRESSES + 2)]
    return statistics.median(delays[2:])


def main():
    print(f"Explorer: median of {PRESSES} key presses, from the key to new pixels")
    if not find_browser():
        print("  skipped: no Chromium on PATH; install it, or name one in THERMOLIB_BROWSER")
        return
    with open_lab() as lab:
        with lab.scratch("plain", PLAIN) as page:
            plain = median_delay(page.locator(".widget-interact"), 0)
        print(f"  interact with contourf, time {plain:5.0f} ms")
        with lab.scratch("idle", IDLE) as page:
            floor = median_delay(page.locator(".thermolib-explorer"), 0)
        print(f"  JupyterLab alone, no drawing {floor:5.0f} ms")
        with lab.scratch("explorer", EXPLORER) as page:
            output = page.locator(".thermolib-explorer")
            for slider, name in enumerate(("time", "flux", "speed", "radius")):
                delay = median_delay(output, slider)
                print(
                    f"  explorer, {name:18} {delay:5.0f} ms (target under 100), "
                    f"{delay / plain:.2f} of interact (target at most 0.5)"
                )
            result = drag(output.locator(".noUi-handle").first)
    print(
        f"  a drag through {result['values']} values drew {result['frames']} frames, the last "
        f"{result['lag']:.0f} ms after the hand stopped; {result['blanks']} blank"
    )
