"""Part a table's rows into runs: by a run column, or where the record starts again."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from thermolib._checks import Array
from thermolib.drying.reading.columns import run_columns
from thermolib.drying.reading.headers import meaning
from thermolib.drying.reading.hints import Hints
from thermolib.drying.reading.layout import Column, Table
from thermolib.drying.reading.sheet import filled_down, quoted, shown
from thermolib.drying.reading.timeline import Timeline

Rows = NDArray[np.intp]  # counted from the table's first row
_SHORTEST = 3  # readings; less than this is no run of its own


@dataclass
class Group:
    label: str
    rows: Rows
    note: str = ""


def group_rows(
    table: Table, line: Timeline, values: Array, used: list[Column], hints: Hints
) -> list[Group]:
    """The runs among the rows that have both a time and a value."""
    rows = np.flatnonzero(~np.isnan(line.minutes + values))
    if not rows.size:
        return []
    columns, chosen = run_columns(table, hints)
    if not chosen:
        columns = [x for x in columns if _names_runs(_by(table, [x], rows))]
        columns += _conditions(table, columns, used, line.minutes, rows)
    groups = []
    for label, members in _by(table, columns, rows).items():
        note = f"Runs are told apart by {', '.join(map(str, columns))}." if columns else ""
        starts = [] if chosen and not columns else _restarts(table, line, values, members)
        for piece in np.split(members, starts):
            where = table.sheet.place(table.start + int(piece[0]))
            again = f"Several runs are stacked; this one starts at {where}." if starts else ""
            groups.append(Group(label, piece, f"{note} {again}".strip()))
            if not chosen and line.kind != "clock":
                _refuse_mixed(table, line.minutes, values, piece)
    return groups


def _by(table: Table, columns: list[Column], rows: Rows) -> dict[str, Rows]:
    """The rows under each label. Case and spacing do not make a new label."""
    if not columns:
        return {"": rows}
    parts = []
    for column in columns:
        cells = filled_down(
            [
                x if x != table.sheet.cell(table.top, column.index) else ""
                for x in table.cells(column)
            ]
        )
        spelling: dict[str, str] = {}
        names = {}
        for cell in dict.fromkeys(cells):
            text = shown(cell)
            text = f"{column.name} {text}".strip() if text.replace(".", "").isdecimal() else text
            names[cell] = spelling.setdefault(text.casefold().replace(" ", ""), text)
        parts.append([names[cells[row]] for row in rows.tolist()])
    members = defaultdict(list)
    for row, key in zip(rows.tolist(), zip(*parts, strict=True), strict=True):
        members[key].append(row)
    return {", ".join(filter(None, key)): np.array(each) for key, each in members.items()}


def _names_runs(groups: dict[str, Rows]) -> bool:
    """A "Sample" column may only count the readings."""
    sizes = [len(rows) for rows in groups.values()]
    return sum(size for size in sizes if size > 1) > sum(sizes) / 2


def _repeats(time: Array, groups: dict[str, Rows]) -> int:
    return sum(rows.size - np.unique(time[rows]).size for rows in groups.values())


def _conditions(
    table: Table, columns: list[Column], used: list[Column], time: Array, rows: Rows
) -> list[Column]:
    """Further columns, such as the air temperature, that explain why times repeat."""
    before = left = _repeats(time, _by(table, columns, rows))
    added: list[Column] = []
    for column in table.columns if before else []:
        if not left or column in used + columns or meaning(column.header).role in ("tare", "dry"):
            continue
        if len(set(table.cells(column))) > rows.size / _SHORTEST + 2:
            continue
        groups = _by(table, [*columns, *added, column], rows)
        firsts = [time[members].min() for members in groups.values()]
        together = np.ptp(firsts) <= 0.1 * np.ptp(time[rows])
        sound = together and min(map(len, groups.values())) >= _SHORTEST
        if sound and (now := _repeats(time, groups)) < left:
            added, left = [*added, column], now
    return added


def _restarts(table: Table, line: Timeline, values: Array, rows: Rows) -> list[int]:
    """Where in `rows` a new run begins."""
    if rows.size < 2 * _SHORTEST - 1:
        return []
    time, value = line.minutes[rows], values[rows]
    scale = np.ptp(value) or 1.0
    back, rise = np.diff(time) < 0, np.diff(value) / scale
    if np.mean(back) > 0.5:  # the newest reading comes first
        time, back, rise = -time, np.diff(time) > 0, -rise
    in_order = value[np.argsort(time, kind="stable")]
    # Rows that are merely out of order make one smooth curve once they are sorted.
    tangled = np.abs(np.diff(in_order)).sum() > 1.25 * scale
    if line.kind == "clock":
        lowest = np.minimum.accumulate(value)[:-1]
        again = (value[1:] > value[0] - 0.5 * (value[0] - lowest)) & (rise > 0.3)
        again &= tangled | (np.count_nonzero(time == time[0]) > 1)
        again |= back & (time[1:] == time[0]) & (rise > 0)
    else:
        since = time - time.min()
        again = back & (since[1:] <= 0.25 * since[:-1])
        if not tangled:
            again &= np.isin(time[1:], time[:2])
    for i in np.flatnonzero(np.diff(rows) > 1):
        between = range(table.start + rows[i] + 1, table.start + rows[i + 1])
        titles = [texts[0] for row in between[-20:] if 0 < len(texts := table.texts(row)) < 3]
        titled = any(
            meaning(x).role == "run" and len(meaning(x).rest) <= 1 and len(x.split()) < 3
            for x in titles
        )
        headed = _headed(table, between)
        again[i] |= titled or (headed and back[i] and line.kind != "clock")
        again[i] |= bool(rise[i] > (0.1 if headed else 0.4) and (tangled or headed))
    starts = [int(i) + 1 for i in np.flatnonzero(again)]
    pieces = list(pairwise([0, *starts, rows.size]))
    ordered = np.mean(back & ~again) < 0.2
    enough = np.median([b - a for a, b in pieces]) >= _SHORTEST and pieces[0][1] > 1
    return starts if ordered and enough and all(b - a > 1 for a, b in pieces) else []


def _headed(table: Table, rows: range) -> bool:
    header = table.texts(table.top)
    return any(table.texts(row) == header for row in rows[-20:])


def _refuse_mixed(table: Table, time: Array, values: Array, rows: Rows) -> None:
    """Times that repeat with unlike values are several runs that nothing tells apart."""
    rows = rows[np.argsort(time[rows], kind="stable")]
    repeats = np.flatnonzero(np.diff(time[rows]) == 0)
    gaps = np.abs(np.diff(values[rows]))[repeats]
    if repeats.size > max(2, rows.size / 4) and np.median(gaps) > 0.05 * np.ptp(values[rows]):
        pair = table.start + rows[repeats[gaps.argmax()] + np.arange(2)]
        unlike = quoted(*values[pair - table.start].tolist())
        raise ValueError(
            f"{table.sheet.place(*pair.tolist())} have one time and different readings ({unlike}); "
            "name the column that tells the runs apart with --run, or pool them with --run none"
        )
