"""What several runs of one material show together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from thermolib.drying.correlations import refit_correlations
from thermolib.drying.diffusion import activation_energy
from thermolib.drying.result import DryingFit
from thermolib.fitting import Estimate


@dataclass(frozen=True)
class Comparison:
    """Activation energies [J/mol] and the constants of `refit_correlations`, by name."""

    estimates: dict[str, Estimate | None]
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The JSON's "comparison"."""
        estimates = {name: found and found.to_dict() for name, found in self.estimates.items()}
        return estimates | {"notes": list(self.notes)}


def compare_runs(
    fits: Sequence[DryingFit], rates: Mapping[str, Sequence[Estimate | None]]
) -> Comparison:
    """The activation energy of each kind of rate (given for every fit), and the correlations."""
    estimates: dict[str, Estimate | None] = {}
    notes = []
    for name, found in rates.items():
        points = [
            (fit.run.air_temperature, rate.value)
            for fit, rate in zip(fits, found, strict=True)
            if rate and rate.value > 0 and fit.run.air_temperature is not None
        ]
        energy, subject = None, f"The activation energy of {name}"
        if len({air for air, _ in points}) < 2:
            notes.append(f"{subject} needs runs at two or more known air temperatures.")
        else:
            energy = activation_energy(*zip(*points, strict=True)).energy
            notes.append(f"{subject} rests on {len(points)} of the {len(fits)} runs.")
            if not energy.to_dict():
                notes.append(f"It is {energy.value:.0f} J/mol; an interval needs a third run.")
        estimates[f"activation_energy_{name}"] = energy
    correlations = refit_correlations(fits)
    return Comparison({**estimates, **correlations.estimates}, (*notes, *correlations.notes))
