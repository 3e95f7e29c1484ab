"""Excel workbooks, new and old: their sheets and the rows of each."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from xdlasso.data.reading import limits
from xdlasso.data.reading.grid import Cell
from xdlasso.data.reading.options import AmbiguousFileError, pick, quoted
from xdlasso.errors import XDlassoError

_UNCOMPUTED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_FIGURE = re.compile(r"[-−+]?[\d.,\s]*\d%?")


class Xlsx:
    def __init__(self, content: bytes) -> None:
        import openpyxl

        self._archive = zipfile.ZipFile(io.BytesIO(content))
        size = sum(member.file_size for member in self._archive.infolist())
        limits.check_bytes(size, limits.UNPACKED_BYTES, "Unpacked, the workbook is")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not data
            self._book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        self.sheets = [sheet.title for sheet in self._book.worksheets]
        self.visible = [sheet.title for sheet in self._book.worksheets if sheet.sheet_state == "visible"]

    def rows(self, name: str) -> Iterator[list[Cell]]:
        sheet = self._book[name]
        sheet.reset_dimensions()  # some writers state a wrong size, which would cut the table
        return _trimmed(map(as_cell, row) for row in sheet.iter_rows(values_only=True))

    def check(self, name: str) -> None:
        """Refuse formulas that were never computed, which would pass for empty cells."""
        with self._archive.open(self._book[name]._worksheet_path) as xml:
            tail = b""
            while chunk := xml.read(1 << 22):
                if b"<f" in tail + chunk and (found := _UNCOMPUTED.search(tail + chunk)):
                    raise XDlassoError(
                        f"Cell {found[1].decode()} holds a formula with no saved result. "
                        "Open the workbook in a spreadsheet program and save it again."
                    )
                tail = chunk[-10_000:]


class Xls:
    def __init__(self, content: bytes) -> None:
        import xlrd

        self._book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
        self.sheets = list(self._book.sheet_names())
        self.visible = [sheet.name for sheet in self._book.sheets() if not sheet.visibility]

    def rows(self, name: str) -> Iterator[list[Cell]]:
        import xlrd

        def value(cell: Any) -> Cell:
            if cell.ctype == xlrd.XL_CELL_DATE:
                return as_cell(xlrd.xldate_as_datetime(cell.value, self._book.datemode))
            if cell.ctype == xlrd.XL_CELL_ERROR:
                return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
            return as_cell(cell.value)

        return _trimmed(map(value, row) for row in self._book.sheet_by_name(name).get_rows())

    def check(self, name: str) -> None:
        """Nothing to refuse: the old format stores a result with every formula."""


def as_cell(value: object) -> Cell:
    """A stored value as a number, or as the text that a file would hold."""
    if isinstance(value, float | int):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)


def choose_sheet(book: Xlsx | Xls, wanted: str | int | None, notes: list[str]) -> str:
    """The sheet asked for, or the only visible one that holds a table of numbers."""
    if wanted is not None:
        position = pick(wanted, book.sheets)
        if position is None:
            raise AmbiguousFileError(
                f"The workbook has no sheet {quoted(str(wanted))}.", "sheet", book.sheets
            )
        return str(book.sheets[position])
    shown = book.visible or book.sheets
    if len(shown) > 1:
        counts = {name: sum(map(_has_number, islice(book.rows(name), 300))) for name in shown}
        shown = [name for name in shown if counts[name] >= min(2, max(counts.values()))]
    if len(shown) > 1:
        raise AmbiguousFileError("Several sheets of the workbook could hold the data.", "sheet", shown)
    if len(book.sheets) > 1:
        notes.append(f"Read the sheet {quoted(shown[0])}; the others are hidden or hold no table of numbers.")
    return str(shown[0])


def _has_number(row: list[Cell]) -> bool:
    return any(not isinstance(cell, str) or _FIGURE.fullmatch(cell) for cell in row)


def _trimmed(rows: Iterable[Iterable[Cell]]) -> Iterator[list[Cell]]:
    """Rows without the empty cells and rows at the end, which formatting alone can leave."""
    blank = 0
    for cells in rows:
        row = list(cells)
        while row and row[-1] == "":
            row.pop()
        if row:
            yield from ([] for _ in range(blank))
            yield row
        blank = 0 if row else blank + 1
        if blank > 2**20:  # more than any sheet has
            limits.check_shape(blank, 1)
