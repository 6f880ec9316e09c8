"""What a wall is made of: layers, contacts and faces."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from thermolib import _checks
from thermolib.materials import Material, Property
from thermolib.schedule import Schedule

FaceValue = float | Schedule | Callable[[Any], Any]


def _check_face_value(face: object, name: str, check: Callable[[str, Any], float]) -> None:
    """A function can only be checked when it is called."""
    value = getattr(face, name)
    if isinstance(value, Schedule):
        check(name, value.values.min())
    elif not callable(value):
        _checks.fields(face, check, name)


@dataclass(frozen=True)
class Layer:
    """A plane layer of one material.

    Parameters
    ----------
    material : its properties
    thickness : [m]
    """

    material: Material
    thickness: float

    def __post_init__(self) -> None:
        if not isinstance(self.material, Material):
            raise ValueError(
                f"material={self.material!r} is not a Material; "
                'give Material(λ, ρ, c) or Material.named("pine")'
            )
        _checks.fields(self, _checks.positive, "thickness")


@dataclass(frozen=True, init=False)
class AirGap(Layer):
    """A layer of still air with radiation across it, q = ε σ (T₁⁴ − T₂⁴).

    ε is the reduced emissivity of its two sides. The air only conducts, which holds for gaps
    up to about 6 mm; in wider ones it starts to circulate.

    Parameters
    ----------
    thickness : [m]
    emissivities : of the surfaces on its left and on its right
    material : the gas; still air at 300 K if not given
    """

    emissivities: tuple[float, float]

    def __init__(
        self,
        thickness: float,
        emissivities: tuple[float, float] = (0.9, 0.9),
        material: Material | None = None,
    ) -> None:
        super().__init__(Material.named("air") if material is None else material, thickness)
        pair = _checks.finite_array("emissivities", emissivities)
        if pair.shape != (2,):
            raise ValueError(f"emissivities={emissivities!r} is not a pair; give (left, right)")
        checked = tuple(_checks.fraction("emissivities", value) for value in pair)
        object.__setattr__(self, "emissivities", checked)


@dataclass(frozen=True)
class Contact:
    """An imperfect contact between two layers: the temperature drops by resistance × flux.

    Parameters
    ----------
    resistance : [m² K/W]
    """

    resistance: float

    def __post_init__(self) -> None:
        _checks.fields(self, _checks.non_negative, "resistance")


@dataclass(frozen=True)
class FixedTemperature:
    """A face of the first kind, held at a temperature.

    Parameters
    ----------
    value : [°C]; a number, a Schedule, or a function of time
    """

    value: FaceValue

    def __post_init__(self) -> None:
        _check_face_value(self, "value", _checks.celsius)


@dataclass(frozen=True)
class Surface:
    """A face of the second or third kind. `Surface()` is insulated.

    It takes in flux + h (ambient − T) + ε σ (surroundings⁴ − T⁴), the last term in kelvin.

    Parameters
    ----------
    h : heat-transfer coefficient [W/(m² K)]; a number, or a function of the face's °C
    ambient : the gas temperature [°C]; a number, a Schedule, or a function of time
    flux : absorbed flux, positive into the wall [W/m²]; given like `ambient`
    emissivity : ε, from 0 to 1
    surroundings : what the face radiates to [°C], if not `ambient`; given like `ambient`
    """

    h: Property = 0
    ambient: FaceValue = 20
    flux: FaceValue = 0
    emissivity: float = 0
    surroundings: FaceValue | None = None

    def __post_init__(self) -> None:
        if isinstance(self.h, Schedule):
            raise ValueError(
                f"h={self.h!r} would vary in time; "
                "give a number, or a function of the face's temperature"
            )
        _check_face_value(self, "h", _checks.non_negative)
        _check_face_value(self, "ambient", _checks.celsius)
        _check_face_value(self, "flux", _checks.finite)
        _checks.fields(self, _checks.fraction, "emissivity")
        if self.surroundings is not None:
            _check_face_value(self, "surroundings", _checks.celsius)


Face = FixedTemperature | Surface
