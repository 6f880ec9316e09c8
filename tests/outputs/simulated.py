"""The recipe of data/simulated_drying.csv, and tidy files with the same known answers."""

import numpy as np

START, N, CRITICAL, EQUILIBRIUM, M_U, M_T = 1.2, 0.02, 0.6, 0.1, 0.04, 0.03
CRITICAL_TIME = (START - CRITICAL) / N
AIR, WET_BULB, TRAY, DRY = 60.0, 32.0, 12.4, 25.0


def curves(time):
    """Moisture and temperature: a constant-rate period, then the regular regime."""
    age = np.maximum(time - CRITICAL_TIME, 0)
    falling = EQUILIBRIUM + (CRITICAL - EQUILIBRIUM) * np.exp(-M_U * age)
    moisture = np.where(age > 0, falling, START - N * time)
    return moisture, AIR - (AIR - WET_BULB) * np.exp(-M_T * age)


def lab_file():
    """The text of data/simulated_drying.csv."""
    time = np.arange(0, 151, 3)
    moisture, temperature = curves(time)
    noise = np.random.RandomState(8).standard_normal((2, time.size))  # a frozen stream
    rows = zip(
        time,
        TRAY + DRY * (1 + moisture) + 0.1 * noise[0],
        temperature + 0.3 * noise[1],
        strict=True,
    )
    return (
        "SIMULATED drying run (not a measurement),,,\n"
        f"Tray (g),{TRAY:.2f},,\n"
        f"Dry mass (g),{DRY:.2f},,\n"
        "Time (min),Mass with tray (g),Sample temperature (°C),Air temperature (°C)\n"
    ) + "".join(f"{t},{mass:.2f},{sample:.1f},{AIR:.1f}\n" for t, mass, sample in rows)


def write_tidy(path, names=(None,), points=31, air=AIR, speed=1.0):
    """A tidy CSV with a little noise; with `names`, a run for each. `speed` scales every rate."""
    time = np.linspace(0, 150, points)
    moisture, temperature = curves(time)
    moisture = moisture + 1e-4 * np.random.RandomState(1).standard_normal(points)
    lines = ["time_min,moisture_db_kg_per_kg,material_temperature_C,air_temperature_C"]
    lines[0] += "" if names == (None,) else ",run"
    for name in names:
        label = "" if name is None else ',"' + name.replace('"', '""') + '"'
        rows = zip(time / speed, moisture, temperature + air - AIR, strict=True)
        lines += [f"{t:.5f},{w:.6f},{sample:.2f},{air}{label}" for t, w, sample in rows]
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path
