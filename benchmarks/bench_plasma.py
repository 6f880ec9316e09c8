"""The moving torch on pine: "exact" and "numeric" beside FiPy, construction included."""

import time

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from benchmarks.measure import best_time, peak_megabytes
from thermolib import Material
from thermolib.plasma import Plate, Torch, scan

PINE = Material.named("pine")
LENGTH, THICKNESS, END = 0.15, 0.05, 0.5
FLUX, RADIUS, SPEED = 1e6, 0.003, 0.2
X, Z = np.linspace(0, LENGTH, 400), np.linspace(0, 1e-3, 150)
TARGETS = {"exact": 500, "numeric": 5}
MEGABYTES = 300


def ours(method):
    field = scan(Plate(PINE, LENGTH, THICKNESS, ambient=0), Torch(FLUX, RADIUS, SPEED), method)
    return field.temperature(X, Z, END)


def with_fipy(columns=300, rows=30, steps=250):
    """Cells that grow by 30 % each in depth, and FiPy's default solver."""
    import fipy

    heights = 1.3 ** np.arange(rows)
    heights *= THICKNESS / heights.sum()
    mesh = fipy.Grid2D(dx=np.full(columns, LENGTH / columns), dy=heights)
    rise, source = (fipy.CellVariable(mesh=mesh, value=0.0) for _ in range(2))
    equation = fipy.TransientTerm(PINE.capacity) == fipy.DiffusionTerm(PINE.conductivity) + source
    x, z = (np.arange(columns) + 0.5) * LENGTH / columns, np.cumsum(heights) - heights / 2
    torch, dt = Torch(FLUX, RADIUS, SPEED), END / steps
    for step in range(steps):
        heating = np.zeros((rows, columns))
        heating[0] = torch.flux(x, (step + 0.5) * dt) / heights[0]
        source.setValue(heating.ravel())
        equation.solve(var=rise, dt=dt)
    cells = np.reshape(rise.value, (rows, columns))
    read = RegularGridInterpolator((z, x), cells, bounds_error=False, fill_value=None)
    return read(tuple(np.meshgrid(Z, X, indexing="ij")))


def main():
    import fipy  # noqa: F401  (loading it is not timed)

    print("Plasma: pine, 1 MW/m², radius 3 mm, 0.2 m/s; 400 × 150 points at 0.5 s")
    truth = ours("exact")

    def error(field):
        return f"{abs(field - truth).max() / truth.max():.2%} of the peak"

    start = time.perf_counter()
    peer = with_fipy()
    peer_time = time.perf_counter() - start
    print(f"  FiPy, 300 × 30 cells, 250 steps {peer_time * 1e3:9.1f} ms, error {error(peer)}")
    for method, target in TARGETS.items():
        seconds, field = best_time(lambda method=method: ours(method))
        memory = peak_megabytes(lambda method=method: ours(method))
        accuracy = "the reference" if method == "exact" else f"error {error(field)}"
        print(f"  {method:31} {seconds * 1e3:9.1f} ms, {accuracy}")
        print(f"    {peer_time / seconds:.0f} times faster than FiPy (target {target})")
        print(f"    {memory:.0f} MB (target under {MEGABYTES})")
