"""An independent route: a double eigenfunction series, summed by brute force.

It shares no formula with the solvers. Each mode's amplitude is a quadrature of the flux over the
plate and over time, and the switch of the top face is a projection on new eigenfunctions. It
converges exponentially once the torch has been off for a while.
"""

import numpy as np
from scipy.optimize import brentq


def gauss(low, high, panels):
    nodes, weights = np.polynomial.legendre.leggauss(12)
    half = (high - low) / panels / 2
    middles = low + half * (2 * np.arange(panels) + 1)
    return (middles[:, None] + half * nodes).ravel(), np.tile(half * weights, panels)


def depth_modes(top, back, count):
    """Roots and orthonormal eigenfunctions on 0..1, for two Biot numbers."""

    def equation(mu):
        return (mu**2 - top * back) * np.sin(mu) - mu * (top + back) * np.cos(mu)

    roots = np.arange(count) * np.pi
    if back:
        roots = np.array([brentq(equation, mu + 1e-13, mu + np.pi, xtol=1e-15) for mu in roots])

    def shapes(depth):
        angle = np.outer(roots, depth)
        return np.cos(angle) + top * depth * np.sinc(angle / np.pi)

    depth, weights = gauss(0, 1, count)
    norms = np.sqrt(shapes(depth) ** 2 @ weights)
    return roots, lambda depth: shapes(depth) / norms[:, None]


def rise_after_off(plate, torch, x, z, t, modes=(120, 40), panels=60):
    material, length, thickness = plate.material, plate.length, plate.thickness
    a, biot = material.diffusivity, plate.h * thickness / material.conductivity
    wavenumbers = np.arange(modes[0]) * np.pi / length
    x_rates = a * plate.anisotropy * wavenumbers**2
    points, widths = gauss(0, length, modes[0])
    times, steps = gauss(torch.on, torch.off, panels)
    offsets = points - torch.start - torch.speed * (times[:, None] - torch.on)
    flux = torch.peak_flux * np.exp(-2 * (offsets / torch.radius) ** 2)
    in_x = (flux * widths) @ np.cos(np.outer(points, wavenumbers)) * 2 / length
    in_x[:, 0] /= 2
    in_x *= np.exp(-np.outer(t - times, x_rates)) * steps[:, None]

    roots, heated = depth_modes(0, biot, 8 * modes[1] if biot else modes[1])
    decay = np.exp(-np.outer(a * (roots / thickness) ** 2, torch.off - times))
    amplitudes = heated(np.zeros(1)) * decay @ in_x / (material.capacity * thickness)
    roots, cooled = depth_modes(biot, biot, modes[1])
    depth, weights = gauss(0, 1, len(amplitudes))
    amplitudes = (cooled(depth) * weights) @ heated(depth).T @ amplitudes
    amplitudes *= np.exp(-a * (roots / thickness) ** 2 * (t - torch.off))[:, None]
    return cooled(z / thickness).T @ amplitudes @ np.cos(np.outer(wavenumbers, x))
