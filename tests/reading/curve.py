"""One small simulated curve, worked by hand, that the tests write in many ways."""

from numpy.testing import assert_allclose

TIME = [0, 30, 60, 90]  # min
MOISTURE = [1.5, 1.0, 0.6, 0.25]  # kg/kg; on the wet basis 60, 50, 37.5 and 20 %
GROSS = [25, 21, 17.8, 15]  # g, with a tray of 5 g and a dry mass of 8 g
WARMING = [20, 35, 48, 55]  # °C


def table(header, *columns, sep=","):
    return "\n".join([header, *(sep.join(map(str, row)) for row in zip(*columns, strict=True))])


def assert_curve(runs, time=TIME, moisture=MOISTURE):
    (run,) = runs
    assert_allclose(run.time, time, atol=1e-6)
    assert_allclose(run.moisture, moisture)
    return run


def notes(run):
    return " ".join(run.notes)
