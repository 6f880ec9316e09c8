"""Table 1 of paper D, against fits computed independently of thermolib."""

from functools import cache, partial

import pandas as pd

from tests.validation.case import Case
from thermolib import data_path, drying

_RATES = {
    "m_t": ("m_t by least squares, 1/min", "0.04158", "0.02137"),
    "m_t_logarithmic": ("m_t by the logarithmic line, 1/min", "0.04007", "0.02160"),
    "m_u": ("m_u by least squares with W_e = 0, 1/min", "0.04367", "0.07326"),
    "m_u_logarithmic": ("m_u by the logarithmic line, 1/min", "0.03614", "0.09098"),
}


@cache
def table1(material, equilibrium=0):
    rows = pd.read_csv(data_path("drying_table1.csv")).query("material == @material")
    air, critical = {"leather": (60, 0.575), "felt": (90, 0.74)}[material]
    run = drying.Run(material, rows.tau2_measured_min, rows.W_pct / 100, rows.t_measured_C, air)
    return drying.fit(run, critical_moisture=critical, equilibrium_moisture=equilibrium, models=())


def _rate(material, name):
    return getattr(table1(material), name).value


CASES = [
    Case(
        f"Paper D, table 1, {material} (computed)",
        quantity,
        known,
        6e-6,
        partial(_rate, material, name),
        5,
    )
    for name, (quantity, *figures) in _RATES.items()
    for material, known in zip(("leather", "felt"), figures, strict=True)
]
