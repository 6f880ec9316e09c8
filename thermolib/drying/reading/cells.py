"""Numbers as people and instruments write them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from thermolib._checks import Array
from thermolib.drying.reading.sheet import Cell, Sheet, quoted
from thermolib.drying.reading.vocabulary import GRAMS, MINUTES, unit_named

_NUMBER = re.compile(
    r"['=]?\"?(?:(?:ST|US|S|SD|N|G|GS|NT)[ ,]+)*"  # a spreadsheet's text mark, a balance's status
    r"([-+]? *(?:\d{1,3}(?:[ '’]\d{3})+|\d+|(?=[.,]\d))(?:[.,]\d+)*[.,]?(?:[eE][-+]?\d+)?)\"?"
    r" *(?:(?:±|\+/-) *[\d.,]+)? *([^\d]{0,12})"
)
_DATE_OR_CLOCK = re.compile(
    r"'?(?:[^\W\d]{2,9}\.?,? ){0,2}"
    r"(?:\d+:\d\d|\d+[-./年]\w+[-./月]\d+|\d\d?[ -][^\W\d]{3,9}\.?[ -]\d\d|\d\d?,? \d{4}\b"
    r"|\d+ (?:days?,? )?\d\d?:\d\d|\d{8}[T_]\d{4}|\d\d?h\d\d$|\d\d?[./]\d\d? +\d\d?:\d\d|\d\d? ?[AaPp][Mm]$)"
)
DURATION = re.compile(r"(\d+(?:[.,]\d+)?) ?([^\W\d]+)\.? ?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def number_and_unit(text: str) -> tuple[str, str] | None:
    """The digits and the unit of a cell such as "12,5 g"; None if it is no number."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.replace("º", "°")).strip("\u200b\u200e\u200f")
        text = text.replace("−", "-").replace("–", "-")
    match = _NUMBER.fullmatch(text)
    if not match or (match[2] and not unit_named(match[2])):
        return None
    return re.sub("[ '’]", "", match[1]).rstrip(".,"), unit_named(match[2])


def is_value(cell: Cell) -> bool:
    """Whether a cell is a number, a date, a clock time or a duration."""
    if not isinstance(cell, str) or cell.replace(".", "", 1).isdecimal():
        return True
    return bool(cell and (_DATE_OR_CLOCK.match(cell) or number_and_unit(cell) or duration(cell)))


def duration(text: str) -> float | None:
    """The minutes in a text such as "1 h 30 min"."""
    if len(text) > 40 or DURATION.sub("", text):
        return None
    parts = [(x.replace(",", "."), unit_named(unit)) for x, unit in DURATION.findall(text)]
    if not parts or any(unit not in MINUTES for _, unit in parts):
        return None
    return sum(float(x) * MINUTES[unit] for x, unit in parts)


class Numbers:
    """Reads the numbers of one sheet, whose cells together show the decimal mark."""

    def __init__(self, sheet: Sheet, decimal: str | None) -> None:
        self.sheet = sheet
        self.given = {"point": ".", "comma": ","}.get(decimal or "")
        rows = sheet.rows[:200] + sheet.rows[200 :: len(sheet.rows) // 200 + 1]
        found = (number_and_unit(x) for row in rows for x in row[:50] if isinstance(x, str))
        self.marks = _sure_marks(each[0] for each in found if each)

    def read(self, cells: Sequence[Cell], rows: Sequence[int]) -> tuple[Array, str]:
        """The values, NaN where there is none, and the unit that the cells themselves carry."""
        text = "\n".join(cell for cell in cells if isinstance(cell, str))
        if not re.search(r"[^\d\n.eE+-]|(?m:^[-+]?[1-9]\d{0,2}\.\d{3}$)", text):
            with suppress(ValueError):
                values = np.array([np.nan if x == "" else float(x) for x in cells])
                return np.where(np.isfinite(values), values, np.nan), ""
        parts = {x: number_and_unit(x) for x in set(cells) if isinstance(x, str)}
        found = {cell: part for cell, part in parts.items() if part}
        units = Counter(found[x][1] for x in cells if x in found and found[x][1])
        unit = units.most_common(1)[0][0] if units else ""
        grouping = self._grouping(found, cells, rows)
        known = {
            cell: _value(digits, grouping) * _factor(own or unit, unit)
            for cell, (digits, own) in found.items()
        }
        values = np.array([known.get(x, np.nan) if isinstance(x, str) else x for x in cells])
        return np.where(np.isfinite(values), values, np.nan), unit

    def _grouping(
        self, found: dict[Any, tuple[str, str]], cells: Sequence[Cell], rows: Sequence[int]
    ) -> str:
        """The mark that parts thousands in this column's cells such as 1,234 or 1.234."""
        if self.given:
            return ",.".replace(self.given, "")
        digits = {cell: part[0] for cell, part in found.items()}
        own = _sure_marks(digits.values())
        for mark, other in (",.", ".,"):
            unsure = {x: d for x, d in digits.items() if mark in d and _GROUPED.fullmatch(d)}
            if not unsure or mark in own:
                continue
            rest = [_value(d, "") for x, d in digits.items() if x not in unsure]
            rest += [x for x in cells if not isinstance(x, str)]
            size = [_value(d, "") for d in unsure.values()]
            if rest and 1000 * min(size) < 3 * max(rest):  # such as 1,020 after 998
                read = [x for x in cells if x in digits or not isinstance(x, str)]
                grouped, decimal = (
                    _roughness([_value(digits[x], m) if x in digits else x for x in read])
                    for m in (mark, "")
                )
                if grouped < decimal:
                    return mark
            if other in own and rest and min(size) / 2 < max(rest) < 2 * max(size):
                continue  # 12,345 beside 12.4: the typist changed the mark
            if mark in self.marks and other not in self.marks:
                continue
            if mark == "," and self.marks == {"."} and self.sheet.delimiter == ",":
                return mark
            if other not in self.marks and (mark == "." or self.sheet.delimiter == ";"):
                continue
            row, cell = next((r, x) for r, x in zip(rows, cells, strict=True) if x in unsure)
            raise ValueError(
                f"{self.sheet.place(row)}: {quoted(cell)} may be {_value(digits[str(cell)], ''):g} "
                f"or {_value(digits[str(cell)], mark):g}; give --decimal comma or --decimal point"
            )
        return ""


def _roughness(values: list[Any]) -> float:
    """The way travelled over the range: 1 for a record that only rises or only falls."""
    return float(np.abs(np.diff(values)).sum() / (np.ptp(values) or 1))


def _sure_marks(numbers: Iterable[str]) -> set[str]:
    """The marks that some number shows to be decimal."""
    marks = set()
    for digits in numbers:
        mark = "." if digits.rfind(".") > digits.rfind(",") else ","
        if digits.count(mark) == 1 and not _GROUPED.fullmatch(digits):
            marks.add(mark)
    return marks


def _value(digits: str, grouping: str) -> float:
    if grouping and _GROUPED.fullmatch(digits):
        digits = digits.replace(grouping, "")
    elif digits.count(".") + digits.count(",") > 1:
        match = re.fullmatch(r"[-+]?\d{1,3}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", digits)
        digits = digits.replace(match[1], "") if match else "nan"
    return float(digits.replace(",", "."))


def _factor(unit: str, wanted: str) -> float:
    for scale in (MINUTES, GRAMS):
        if unit in scale and wanted in scale:
            return scale[unit] / scale[wanted]
    return 1.0 if unit == wanted else np.nan
