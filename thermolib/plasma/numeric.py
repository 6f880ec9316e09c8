"""The field by implicit finite differences, marched as far as it is asked for."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from thermolib import _checks
from thermolib._checks import Array
from thermolib.plasma import mesh, model
from thermolib.plasma.field import EnergyBalance, Field
from thermolib.plasma.model import Plate, Torch
from thermolib.plasma.scheme import Scheme, State

CHECKPOINT_BYTES = 30e6


class March:
    """One mesh and its states. The steps are fixed, so no answer depends on earlier questions."""

    def __init__(self, plate: Plate, torches: Sequence[Torch], grid: mesh.Mesh) -> None:
        self.x, self.z, self.times = grid
        self.scheme = Scheme(plate, torches, self.x, self.z)
        start = self.scheme.start(self.times[0])
        self._stride = math.ceil(self.times.size * start.modes.nbytes / CHECKPOINT_BYTES)
        self._saved, self._latest = {0: start}, (0, start)

    def state(self, t: float) -> State:
        if t > self.times[-1]:
            raise ValueError(
                f"t={t:g} is later than the numeric method can follow this plate; "
                f"give at most {self.times[-1]:.3g} s"
            )
        target = max(int(np.searchsorted(self.times, t, "right")) - 1, 0)
        known = (self._latest, *self._saved.items())
        index, state = max((pair for pair in known if pair[0] <= target), key=lambda pair: pair[0])
        for step in range(index + 1, target + 1):
            state = self.scheme.step(state, self.times[step])
            if step % self._stride == 0:
                self._saved[step] = state
        self._latest = target, state
        return self.scheme.step(state, t) if t > state.t else state

    def rise(self, x: Array, z: Array, t: float) -> Array:
        first, last = np.searchsorted(self.x, [x.min(), x.max()])
        near = slice(max(first - 16, 0), last + 16)  # a spline forgets what is further off
        nodal = self.scheme.shapes @ self.state(t).modes[:, near]
        columns = CubicSpline(self.x[near], nodal, axis=1)(x)
        return np.maximum(PchipInterpolator(self.z, columns)(z), 0)


class NumericField(Field):
    """A `Field` from the "numeric" method, which also accounts for its heat."""

    method = "numeric"

    def __init__(
        self, plate: Plate, torches: Sequence[Torch], refinement: int, uniform_cells: int | None
    ) -> None:
        super().__init__(plate, torches)
        self._options = refinement, uniform_cells
        self._marches: dict[int, March] = {}
        self._march(math.inf)  # refuses an oversized mesh now

    def energy(self, t: float) -> EnergyBalance:
        t = _checks.non_negative("t", t)
        march = self._march(t)
        state, scheme = march.state(t), march.scheme
        content = scheme.heights @ scheme.shapes @ state.modes @ scheme.widths
        stored = self.plate.material.capacity * content
        return EnergyBalance(float(state.absorbed), float(stored), float(state.lost))

    def _rises(self, x: Array, z: Array, times: Array) -> Iterator[Array]:
        march = self._march(times.max(initial=0))
        return (march.rise(x, z, t) for t in times)

    def _march(self, t: float) -> March:
        """The usual mesh or, just after the heating starts, one for a thinner layer."""
        dwell = self._dwell()
        starts = (model.contact(torch, self.plate)[0] for torch in self._heating)
        elapsed = t - min(starts, default=t)
        level = min(int(math.log(dwell / elapsed, 8)), 16) if 0 < elapsed < dwell else 0
        if level not in self._marches:
            self._marches = {0: self._marches[0]} if self._marches else {}
            grid = mesh.build(
                self.plate, self.torches, self._heating, dwell / 8**level, *self._options
            )
            self._marches[level] = March(self.plate, self.torches, grid)
        return self._marches[level]
