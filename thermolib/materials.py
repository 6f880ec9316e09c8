"""Thermal properties, and the catalogue in data/materials.csv."""

import csv
from collections.abc import Callable
from dataclasses import dataclass, field

from thermolib import _checks
from thermolib._checks import Array
from thermolib.course import data_path

Property = float | Callable[[Array], Array]


@dataclass(frozen=True)
class Material:
    """A solid's thermal properties.

    Parameters
    ----------
    conductivity : λ [W/(m K)]; a number, or a function of °C on arrays
    density : ρ [kg/m³]
    specific_heat : c [J/(kg K)]; a number, or a function of °C on arrays
    name, source : labels for tables and plots

    Examples
    --------
    >>> Material(conductivity=0.5, density=1000, specific_heat=2000).diffusivity
    2.5e-07
    """

    conductivity: Property
    density: float
    specific_heat: Property
    name: str = field(default="", compare=False, kw_only=True)
    source: str = field(default="", compare=False, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        for name in ("conductivity", "density", "specific_heat"):
            if name == "density" or not callable(getattr(self, name)):
                _checks.fields(self, _checks.positive, name)

    @classmethod
    def named(cls, name: str) -> "Material":
        """A material of the catalogue; its `source` gives the origin, or says "assumed".

        Examples
        --------
        >>> Material.named("pine").conductivity
        0.13
        """
        materials = cls.catalogue()
        return materials[_checks.choice("name", str(name).strip().lower(), materials)]

    @classmethod
    def catalogue(cls) -> dict[str, "Material"]:
        """Every material of the catalogue, by name."""
        with data_path("materials.csv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.reader(file))[1:]
        return {
            name: cls(float(k), float(rho), float(c), name=name, source=source)
            for name, k, rho, c, source in rows
        }

    @property
    def is_constant(self) -> bool:
        """Whether no property varies with temperature."""
        return not (callable(self.conductivity) or callable(self.specific_heat))

    @property
    def capacity(self) -> float:
        """Volumetric heat capacity ρc [J/(m³ K)]."""
        return self.density * self._constant("specific_heat")

    @property
    def diffusivity(self) -> float:
        """a = λ/(ρc) [m²/s]."""
        return self._constant("conductivity") / self.capacity

    @property
    def effusivity(self) -> float:
        """√(λρc) [W s^½/(m² K)]."""
        return (self._constant("conductivity") * self.capacity) ** 0.5

    def _constant(self, name: str) -> float:
        value: Property = getattr(self, name)
        if callable(value):
            raise ValueError(
                f"{name} varies with temperature, and one value is needed here; "
                "build a Material with its value at a typical temperature"
            )
        return value
