import openpyxl
import pytest

from thermolib.drying.reading import read


@pytest.fixture
def text(tmp_path):
    """Read text as a file. " // " stands for the end of a line."""

    def read_text(content, saved_as="utf-8", **hints):
        path = tmp_path / "lab.csv"
        path.write_bytes(content.replace(" // ", "\n").encode(saved_as))
        return read(path, **hints)

    return read_text


@pytest.fixture
def workbook(tmp_path):
    """Save rows as an xlsx file, one keyword for each sheet; `edit` may change it first."""

    def save(edit=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book)
        book.save(tmp_path / "lab.xlsx")
        return tmp_path / "lab.xlsx"

    return save
