"""The Laplace image and the characteristic equation of a wall, in sympy.

`image` and `characteristic_equation` take a numeric `thermolib.wall.Wall`, or a `Wall` of this
module. The classes here mirror the numeric ones, but hold symbols as well as numbers.

The method is that of the Green's function. One solution of the transformed equation is carried
through the layers from each face, obeying that face's condition with nothing applied. The image
is a sum of the two over their Wronskian, and the Wronskian's zeros are the decay rates.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any, ClassVar

import sympy

from thermolib import _checks
from thermolib.schedule import Schedule
from thermolib.wall import model, parts

__all__ = [
    "Contact",
    "FixedTemperature",
    "Layer",
    "Surface",
    "Wall",
    "characteristic_equation",
    "image",
]

MOST_LAYERS = 12  # written out, the formula doubles in length with each layer

Pair = tuple[sympy.Expr, sympy.Expr]


def _expression(name: str, value: Any) -> sympy.Expr:
    if isinstance(value, sympy.Expr) and not value.is_number:
        return value
    if callable(value) and not isinstance(value, sympy.Expr):
        raise ValueError(
            f"{name}={value!r} has no formula; pose the wall with the classes of "
            "thermolib.wall.symbolic, and give a sympy expression"
        )
    number = _checks.finite(name, value)
    if isinstance(value, sympy.Expr):
        return value
    return sympy.Integer(int(number)) if number.is_integer() else sympy.Float(number)


class _Described:
    """Turns a dataclass's fields into sympy expressions, and refuses a wrong sign."""

    _positive: ClassVar[tuple[str, ...]] = ()
    _non_negative: ClassVar[tuple[str, ...]] = ()
    _in_time: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self: Any) -> None:
        for name in (field.name for field in fields(self)):
            value = getattr(self, name)
            if name in self._in_time and isinstance(value, Schedule):
                continue
            value = _expression(name, value)
            if name not in self._in_time and {"x", "t"} & set(map(str, value.free_symbols)):
                raise ValueError(f"{name}={value} varies with x or t; give a constant")
            if name in self._positive and value.is_positive is False:
                raise ValueError(f"{name}={value} is not positive; give a value above zero")
            if name in self._non_negative and value.is_negative:
                raise ValueError(f"{name}={value} is negative; give zero or more")
            object.__setattr__(self, name, value)


@dataclass(frozen=True)
class Layer(_Described):
    """A layer, by its conductivity λ [W/(m K)], diffusivity a [m²/s] and thickness [m]."""

    conductivity: Any
    diffusivity: Any
    thickness: Any
    _positive = ("conductivity", "diffusivity", "thickness")


@dataclass(frozen=True)
class Contact(_Described):
    """A contact resistance [m² K/W] between two layers."""

    resistance: Any
    _non_negative = ("resistance",)


@dataclass(frozen=True)
class FixedTemperature(_Described):
    """A face held at `value` [°C]: a constant, a Schedule, or an expression in a symbol t."""

    value: Any
    _in_time = ("value",)


@dataclass(frozen=True)
class Surface(_Described):
    """A face that takes in h (ambient − T) + flux; with no arguments it is insulated.

    Parameters
    ----------
    h : heat-transfer coefficient [W/(m² K)]
    ambient, flux : [°C] and [W/m²]; constants, Schedules, or expressions in a symbol t
    """

    h: Any = 0
    ambient: Any = 20
    flux: Any = 0
    _non_negative = ("h",)
    _in_time = ("ambient", "flux")


Face = FixedTemperature | Surface


@dataclass(frozen=True)
class Wall:
    """A stack in symbols, with x = 0 at its left face.

    Parameters
    ----------
    layers : each a `Layer`, or a `Contact` between two
    left, right : each a `FixedTemperature` or a `Surface`
    initial : the starting temperature [°C]; a constant, or an expression in a symbol x
    """

    layers: Sequence[Layer | Contact]
    left: Face
    right: Face
    initial: Any = 20

    def __post_init__(self) -> None:
        stack = tuple(self.layers) if isinstance(self.layers, Sequence) else ()
        known = stack and all(isinstance(part, Layer | Contact) for part in stack)
        if not (known and isinstance(stack[0], Layer) and isinstance(stack[-1], Layer)):
            raise ValueError(
                f"layers={self.layers!r:.80} is no stack; give a list of symbolic.Layer, "
                "with symbolic.Contact only between two of them"
            )
        if (count := sum(isinstance(part, Layer) for part in stack)) > MOST_LAYERS:
            raise ValueError(
                f"layers has {count} layers, and the formula doubles with each; "
                f"give at most {MOST_LAYERS}, or use the numeric Wall's solve and decay_rates"
            )
        for name in ("left", "right"):
            if not isinstance(face := getattr(self, name), Face):
                raise ValueError(
                    f"{name}={face!r} is no face; give symbolic.FixedTemperature "
                    "or symbolic.Surface"
                )
        object.__setattr__(self, "layers", stack)
        object.__setattr__(self, "initial", _expression("initial", self.initial))


def image(wall: Wall | model.Wall, x: Any, s: Any, layer: int | None = None) -> sympy.Expr:
    """The Laplace image of the temperature, ∫ T(x, t) exp(−s t) dt from 0 to ∞.

    Parameters
    ----------
    wall : in symbols, or a linear numeric wall
    x : distance from the left face [m]; a symbol, an expression or a number
    s : the Laplace variable [1/s]; a symbol, best declared with no assumptions
    layer : the layer that holds x, counted from 0 without the contacts. If it is not given, the
        result is a Piecewise over the layers, and an interface counts with the layer on its left.

    Returns
    -------
    The image [°C s]. A starting profile leaves integrals in it; to evaluate them, lambdify it
    for mpmath.

    Examples
    --------
    >>> x, s, L = sympy.symbols("x s L")
    >>> slab = Wall([Layer(1, 1, L)], Surface(), FixedTemperature(1), initial=0)
    >>> image(slab, x, s)
    cosh(sqrt(s)*x)/(s*cosh(L*sqrt(s)))
    """
    wall, x, s = _in_symbols(wall), _expression("x", x), _symbol("s", s)
    layers = [part for part in wall.layers if isinstance(part, Layer)]
    edges = [
        sum((part.thickness for part in layers[:n]), sympy.S.Zero) for n in range(len(layers) + 1)
    ]
    if x.is_number and edges[-1].is_number:
        _checks.positions("x", float(x), float(edges[-1]))
    elif x.is_negative or (x - edges[-1]).is_positive:
        raise ValueError(f"x={x} is outside the body; give 0 to {edges[-1]}")
    if layer is not None and layer not in range(len(layers)):
        raise ValueError(f"layer={layer!r} is not in the wall; give 0 to {len(layers) - 1}")

    def cross(part: Layer, depth: sympy.Expr, state: Pair) -> Pair:
        k = sympy.sqrt(s) / sympy.sqrt(part.diffusivity)
        cosh, sinh, admittance = sympy.cosh(k * depth), sympy.sinh(k * depth), part.conductivity * k
        return (
            cosh * state[0] + sinh * state[1] / admittance,
            cosh * state[1] + sinh * state[0] * admittance,
        )

    rightwards, wronskian = _sweep(wall.layers, wall.left, wall.right, cross)
    leftwards = _sweep(wall.layers[::-1], wall.right, wall.left, cross)[0][::-1]

    def from_left(n: int, at: sympy.Expr) -> sympy.Expr:
        return cross(layers[n], at - edges[n], rightwards[n])[0]

    def from_right(n: int, at: sympy.Expr) -> sympy.Expr:
        return cross(layers[n], edges[n + 1] - at, leftwards[n])[0]

    place = sympy.Dummy("xi", real=True)
    profile = _rename(wall.initial, "x", place)
    base = sympy.S.Zero if profile.has(place) else profile

    def stored(shape: Callable[..., sympy.Expr], n: int, low: Any, high: Any) -> sympy.Expr:
        """The starting profile's heat in part of a layer, weighted by a solution."""
        if profile == base:
            return sympy.S.Zero
        capacity = layers[n].conductivity / layers[n].diffusivity
        return capacity * sympy.Integral(profile * shape(n, place), (place, low, high))

    drives = [_drive(face, base, s) for face in (wall.left, wall.right)]

    def within(n: int) -> sympy.Expr:
        before = enumerate(pairwise([*edges[: n + 1], x]))
        after = enumerate(pairwise([x, *edges[n + 1 :]]), n)
        left = drives[0] + sum(stored(from_left, i, *span) for i, span in before)
        right = drives[1] + sum(stored(from_right, i, *span) for i, span in after)
        return base / s + (left * from_right(n, x) + right * from_left(n, x)) / wronskian

    if layer is not None:
        return within(int(layer))
    inner = [(within(n), x <= edge) for n, edge in enumerate(edges[1:-1])]
    return sympy.Piecewise(*inner, (within(len(layers) - 1), True))


def characteristic_equation(wall: Wall | model.Wall, m: Any) -> sympy.Eq:
    """The equation whose roots m are the wall's decay rates; the image's poles are s = −m.

    Nothing is divided by a cosine, so no root is lost. Two forms of the equation may differ by a
    factor that is never zero, so compare yours with this one by their ratio.

    Parameters
    ----------
    wall : in symbols, or a linear numeric wall; its start and its face values play no part
    m : the decay rate [1/s]; a symbol, or an expression such as a μ²/R²

    Examples
    --------
    >>> mu, Bi = sympy.symbols("mu Bi", positive=True)
    >>> characteristic_equation(Wall([Layer(1, 1, 1)], Surface(), Surface(h=Bi)), mu**2)
    Eq(Bi*cos(mu) - mu*sin(mu), 0)
    """
    wall, m = _in_symbols(wall, values=False), _expression("m", m)

    def cross(part: Layer, depth: sympy.Expr, state: Pair) -> Pair:
        k = sympy.sqrt(m) / sympy.sqrt(part.diffusivity)
        cos, sin, admittance = sympy.cos(k * depth), sympy.sin(k * depth), part.conductivity * k
        return (
            cos * state[0] + sin * state[1] / admittance,
            cos * state[1] - sin * state[0] * admittance,
        )

    return sympy.Eq(_sweep(wall.layers, wall.left, wall.right, cross)[1], 0, evaluate=False)


def _sweep(
    stack: Sequence[Layer | Contact], first: Face, last: Face, cross: Callable[..., Pair]
) -> tuple[list[Pair], sympy.Expr]:
    """(T, λ dT/dx) on entering each layer, and by how much it misses the last face's condition."""
    zero, one = sympy.S.Zero, sympy.S.One
    state = (zero, one) if isinstance(first, FixedTemperature) else (one, first.h)
    entering = []
    for part in stack:
        if isinstance(part, Contact):
            state = (state[0] + part.resistance * state[1], state[1])
        else:
            entering.append(state)
            state = cross(part, part.thickness, state)
    miss = state[0] if isinstance(last, FixedTemperature) else last.h * state[0] + state[1]
    return entering, miss


def _drive(face: Face, base: sympy.Expr, s: sympy.Symbol) -> sympy.Expr:
    """The image of what is applied at a face, with temperatures counted from `base`."""
    if isinstance(face, FixedTemperature):
        return _transform(face.value, s, base)
    return face.h * _transform(face.ambient, s, base) + _transform(face.flux, s, sympy.S.Zero)


def _transform(value: sympy.Expr | Schedule, s: sympy.Symbol, base: sympy.Expr) -> sympy.Expr:
    """The image of value − base."""
    if isinstance(value, Schedule):
        points = [
            (_expression("times", time), _expression("values", level))
            for time, level in zip(value.times, value.values, strict=True)
        ]
        terms = [(points[0][1] - base) / s]
        for (start, low), (end, high) in pairwise(points):
            delay = sympy.exp(-s * start)
            shape = delay if start == end else (delay - sympy.exp(-s * end)) / (s * (end - start))
            terms.append((high - low) * shape / s)
        return sympy.Add(*terms)
    t = sympy.Symbol("t", positive=True)
    value = _rename(value, "t", t) - base
    return sympy.laplace_transform(value, t, s, noconds=True) if value.has(t) else value / s


def _rename(expression: sympy.Expr, name: str, new: sympy.Symbol) -> sympy.Expr:
    """Replace the symbol of this name, whatever its assumptions."""
    return expression.subs({old: new for old in expression.free_symbols if str(old) == name})


def _symbol(name: str, value: Any) -> sympy.Symbol:
    if not isinstance(value, sympy.Symbol):
        raise ValueError(f"{name}={value!r} is not a symbol; give sympy.Symbol({name!r})")
    return value


def _in_symbols(wall: Wall | model.Wall, values: bool = True) -> Wall:
    """A numeric wall as one of this module; without `values`, nothing is applied to it."""
    if isinstance(wall, Wall):
        return wall
    if not isinstance(wall, model.Wall):
        raise ValueError(f"wall={wall!r:.60} is no wall; give a Wall or a symbolic.Wall")
    if not wall.is_linear:
        raise ValueError(
            "wall has radiation or properties that vary with temperature, so it has no image; "
            'give it constant ones, or use wall.solve("numeric")'
        )

    def face(side: parts.Face) -> Face:
        if isinstance(side, parts.FixedTemperature):
            return FixedTemperature(side.value if values else 0)
        return Surface(side.h, side.ambient, side.flux) if values else Surface(side.h)

    stack = [
        Contact(part.resistance)
        if isinstance(part, parts.Contact)
        else Layer(part.material.conductivity, part.material.diffusivity, part.thickness)
        for part in wall.layers
    ]
    return Wall(stack, face(wall.left), face(wall.right), wall.initial if values else 0)
