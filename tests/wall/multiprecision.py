"""An independent route: plain cosh and sinh transfer matrices, inverted by mpmath."""

import mpmath as mp

from thermolib.wall import Contact, FixedTemperature


def image(wall, x, s):
    """The images of the rise and of the flux at x, for constant faces."""
    matrix, at_x, edge = mp.eye(2), None, mp.mpf(0)

    def across(material, length):
        k = mp.sqrt(s / material.diffusivity)
        y, cosh, sinh = material.conductivity * k, mp.cosh(k * length), mp.sinh(k * length)
        return mp.matrix([[cosh, -sinh / y], [-y * sinh, cosh]])

    for part in wall.layers:
        if isinstance(part, Contact):
            matrix = mp.matrix([[1, -part.resistance], [0, 1]]) * matrix
            continue
        if x >= edge:
            at_x = across(part.material, min(x - edge, part.thickness)) * matrix
        matrix, edge = across(part.material, part.thickness) * matrix, edge + part.thickness

    def condition(face, sign):
        if isinstance(face, FixedTemperature):
            return mp.matrix([[1, 0]]), (face.value - wall.initial) / s
        return mp.matrix([[face.h, sign]]), (face.h * (face.ambient - wall.initial) + face.flux) / s

    (left, first), (right, second) = condition(wall.left, 1), condition(wall.right, -1)
    right = right * matrix
    start = mp.matrix([first * right[1] - second * left[1], second * left[0] - first * right[0]])
    return at_x * start / (left[0] * right[1] - left[1] * right[0])


def temperature(wall, x, t, fourier):
    """Talbot's rule, with digits enough to survive exp(kL) at this Fourier number."""

    def rise(s):
        with mp.workdps(60 + int(25 / fourier**0.5)):
            return image(wall, mp.mpf(x), s)[0]

    with mp.workdps(15):
        return wall.initial + float(mp.invertlaplace(rise, t, method="talbot"))
