from tests.validation.case import Case
from tests.wall import known_walls as walls


def at(wall, x, t, method="auto"):
    return lambda: wall.solve(method).temperature(x, t)


GLUE, SUIT = "Glue line (computed)", "Contest suit (computed)"
CONVECTIVE, VARIABLE = "NIST FDS heat_conduction_b", "NIST FDS heat_conduction_kc"
CASES = [
    Case(
        GLUE,
        "T at 0.1 s by laplace, °C",
        "57.84364713",
        1e-7,
        at(walls.GLUE_LINE, 2e-4, 0.1, "laplace"),
        8,
    ),
    Case(
        GLUE,
        "T at 0.1 s by series, °C",
        "57.84364713",
        1e-7,
        at(walls.GLUE_LINE, 2e-4, 0.1, "series"),
        8,
    ),
    Case(
        GLUE,
        "T at 0.1 s by numeric, °C",
        "57.84364713",
        1e-2,
        at(walls.GLUE_LINE, 2e-4, 0.1, "numeric"),
        2,
    ),
    Case(
        GLUE,
        "time to 90 °C, s",
        "0.24447545",
        1e-8,
        lambda: walls.GLUE_LINE.solve().time_to_reach(90, 2e-4),
        8,
    ),
    Case(
        SUIT,
        "inner face at 270 s, °C",
        "43.84663919",
        1e-7,
        at(walls.CONTEST_SUIT, 15.2e-3, 270),
        8,
    ),
    Case(
        "NAFEMS T2",
        "radiating face, K",
        "927.0",
        0.1,
        lambda: walls.NAFEMS_T2.steady_state(0.1) + 273.15,
        2,
    ),
    Case("NAFEMS T3", "0.02 m deep at 32 s, °C", "36.60", 0.01, at(walls.NAFEMS_T3, 0.08, 32), 3),
    Case(CONVECTIVE, "front at 200 s, °C", "86.38", 0.01, at(walls.FDS_CONVECTIVE, 0, 200), 3),
    Case(
        CONVECTIVE,
        "4 cm deep at 2000 s, °C",
        "64.28",
        0.01,
        at(walls.FDS_CONVECTIVE, 0.04, 2000),
        3,
    ),
    Case(
        CONVECTIVE, "back at 10000 s, °C", "103.62", 0.01, at(walls.FDS_CONVECTIVE, 0.1, 10000), 3
    ),
    Case(VARIABLE, "front at 100 s, °C", "65.068", 0.1, at(walls.FDS_VARIABLE, 0, 100), 2),
    Case(VARIABLE, "front at 999 s, °C", "158.62", 0.1, at(walls.FDS_VARIABLE, 0, 999), 1),
    Case(VARIABLE, "back at 999 s, °C", "4.992", 0.1, at(walls.FDS_VARIABLE, 0.01, 999), 2),
]
