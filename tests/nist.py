"""NIST's Statistical Reference Datasets for exponential fits."""

import numpy as np

from thermolib.fitting import Parameter, least_squares


def saturation(b, x):
    return b[0] * (1 - np.exp(-b[1] * x))


def three_exponentials(b, x):
    return sum(b[i] * np.exp(-b[i + 1] * x) for i in (0, 2, 4))


MODELS = {"Misra1a": saturation, "BoxBOD": saturation, "Lanczos3": three_exponentials}


def fit_dataset(path, start=0):
    """Our fit, and the header's rows: two starts, the certified value and its standard error."""
    lines = path.read_text(encoding="ascii").splitlines()
    table = np.array([line.split()[2:] for line in lines[40:46] if " = " in line], dtype=float)
    y, x = np.loadtxt(lines[60:]).T
    unknowns = {f"b{i + 1}": Parameter(row[start]) for i, row in enumerate(table)}
    return least_squares(lambda b: MODELS[path.stem](b, x) - y, unknowns), table
