import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.reading.curve import GROSS, MOISTURE, TIME, assert_curve, notes
from thermolib.drying.reading import read

START = dt.datetime(2026, 3, 1, 23)
STAMPS = [START + dt.timedelta(minutes=t) for t in TIME]


def rows(header, *columns):
    return [header, *zip(*columns, strict=True)]


TIDY = rows(["t_min", "W_kg_kg"], TIME, MOISTURE)


@pytest.mark.parametrize("name", ["weighings.xls", "weighings.ods"])
def test_older_and_open_formats(name):
    path = Path(__file__).parent / "fixtures" / name
    before = path.read_bytes()
    assert assert_curve(read(path)).air_temperature == 60
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "times",
    [
        STAMPS,
        [stamp.time() for stamp in STAMPS],
        [dt.timedelta(minutes=t) for t in TIME],
        [dt.time(23), dt.time(23, 30), dt.datetime(1900, 1, 1), dt.datetime(1900, 1, 1, 0, 30)],
    ],
)
def test_typed_times(workbook, times):
    assert_curve(read(workbook(data=rows(["Time", "W_kg_kg"], times, MOISTURE))))


def test_typed_date_and_clock_columns(workbook):
    columns = [x.date() for x in STAMPS], [x.time() for x in STAMPS], MOISTURE
    assert_curve(read(workbook(data=rows(["Date", "Time", "W_kg_kg"], *columns))))


def test_cells_formatted_as_percentages(workbook):
    def as_percent(book):
        for cell in book["data"]["B"]:
            cell.number_format = "0.0%"

    assert_curve(read(workbook(as_percent, data=rows(["t_min", "MC (% db)"], TIME, MOISTURE))))
    plain = workbook(data=rows(["t_min", "MC (% db)"], TIME, MOISTURE))
    assert_curve(read(plain), moisture=np.divide(MOISTURE, 100))


def test_runs_across_sheets(workbook):
    def hide(book):
        book["old"].sheet_state = "hidden"

    path = workbook(hide, notes=[["Oven 3"]], oak=TIDY, empty=[], ash=TIDY, old=TIDY)
    oak, ash = read(path)
    assert (oak.name, ash.name) == ("oak", "ash")
    assert "'notes', 'empty'" in notes(oak)
    assert "hidden: 'old'" in notes(oak)
    for sheet in ("ASH", 4, "old"):
        assert_curve(read(path, sheet=sheet))
    with pytest.raises(ValueError, match="no sheet 'elm'; give --sheet one of 'notes', 'oak'"):
        read(path, sheet="elm")


def test_masses_on_another_sheet_and_a_worked_copy(workbook):
    net = np.subtract(GROSS, 5)
    path = workbook(
        setup=[["Tare", 5, "g"], ["Dry mass", 8, "g"]],
        raw=rows(["t_min", "Total mass (g)"], TIME, GROSS),
        worked=rows(["t_min", "Net mass (g)", "X (kg/kg)"], TIME, net, MOISTURE),
    )
    assert "Sheet 'worked' repeats" in notes(assert_curve(read(path)))
    assert_curve(read(path, sheet="raw"))


def test_text_pasted_into_one_column(workbook):
    assert_curve(read(workbook(data=[[f"{t};{w}"] for t, w in TIDY])))


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(TIME, name="t_min"),
        pd.DatetimeIndex(STAMPS),
        pd.DatetimeIndex(STAMPS, tz="UTC"),
        pd.to_timedelta(TIME, unit="min"),
    ],
)
def test_a_dataframe_with_time_as_its_index(index):
    frame = pd.DataFrame({"W_kg_kg": MOISTURE}, index=index)
    before = frame.copy()
    assert_curve(read(frame))
    pd.testing.assert_frame_equal(frame, before)


def test_a_dataframe_with_gaps_and_two_header_rows():
    frame = pd.DataFrame({("Time", "min"): [*TIME, 120], ("Moisture", "kg/kg"): [*MOISTURE, None]})
    assert_curve(read(frame.convert_dtypes()))
    assert_curve(read(pd.DataFrame(TIDY)))


def test_the_fits_hints_travel_with_the_run(workbook):
    (run,) = read(workbook(data=TIDY), critical_moisture=0.7, equilibrium_moisture=0.1)
    assert_allclose([run.critical_moisture, run.equilibrium_moisture], [0.7, 0.1])
