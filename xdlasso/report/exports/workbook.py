"""A document as an Excel workbook: one sheet a table. Numbers stay numbers, and text is never a formula."""

import io
import math
import re
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from xdlasso.report.document import Document
from xdlasso.report.exports.facts import all_facts
from xdlasso.report.exports.typeset import Cell, Table, is_missing, journal_frame, typeset

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_NOT_IN_A_TITLE = re.compile(r"[\s\\/*?:\[\]'\x00-\x1f]+")
_LONGEST_TEXT = 32_767


def to_xlsx(document: Document) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "xdlasso"
    for section in document.sections:
        if (journal := journal_frame(section)) is not None:
            _journal(_sheet(book, "Journal table"), section.heading, typeset(journal, section.note))
        if section.table is not None:
            sheet = _sheet(book, section.heading)
            _fill(sheet, [section.table.columns, *section.table.itertuples(index=False, name=None)])
            sheet.freeze_panes = "A2"
    about = [
        ("Question", document.title),
        *(("Finding", text) for text in document.summary),
        *(("Warning", text) for text in document.warnings),
        *((part.heading, text) for part in document.sections if (text := f"{part.text} {part.note}".strip())),
        *all_facts(document),
    ]
    _fill(_sheet(book, "About"), about, widest=110)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _sheet(book: Any, heading: str) -> Any:
    stem = _NOT_IN_A_TITLE.sub(" ", _NOT_IN_XML.sub(" ", heading)).strip()[:27].strip() or "Table"
    taken = {"history", *(name.casefold() for name in book.sheetnames)}  # Excel reserves "History"
    titles = (stem, *(f"{stem} {number}" for number in range(2, len(taken) + 2)))
    return book.create_sheet(next(title for title in titles if title.casefold() not in taken))


def _fill(sheet: Any, rows: Iterable[Iterable[object]], *, top: int = 1, widest: int = 45) -> None:
    """Write rows under a bold first one, in columns wide enough for them."""
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    widths: dict[int, int] = {}
    wrapped = Alignment(wrap_text=True, vertical="top")
    for row, values in enumerate(rows, top):
        for column, value in enumerate(values, 1):
            cell = _put(sheet.cell(row, column), value)
            width = len(cell.value) + 2 if isinstance(cell.value, str) else 12
            widths[column] = max(widths.get(column, 0), min(width, widest))
            if width > widest:
                cell.alignment = wrapped
            if row == top:
                cell.font = Font(bold=True)
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = width


def _journal(sheet: Any, caption: str, table: Table) -> None:
    """Stars and brackets are number formats, so the cells keep their full values."""
    from openpyxl.styles import Alignment, Border, Side

    lines = table.lines
    values = ([cell.text if cell.value is None else cell.value for cell in line] for line in lines)
    _put(sheet.cell(1, 1), caption)
    _fill(sheet, [table.header, *values], top=2)
    for row, line in enumerate(lines, 3):
        for column, (cell, starred) in enumerate(zip(line, table.starred, strict=True), 1):
            if cell.value is not None:
                sheet.cell(row, column).number_format = _number_format(cell, starred)
    for column, right in enumerate(table.numeric, 1):
        sheet.cell(2, column).alignment = Alignment(horizontal="right" if right else "left")
        for row in (1, 2, len(lines) + 2):
            sheet.cell(row, column).border = Border(bottom=Side("thin"))
    _put(sheet.cell(len(lines) + 3, 1), table.note).alignment = Alignment(wrap_text=True, vertical="top")
    sheet.merge_cells(None, len(lines) + 3, 1, len(lines) + 3, len(table.header))
    sheet.row_dimensions[len(lines) + 3].height = 15 * (1 + len(table.note) // 70)
    sheet.sheet_view.showGridLines = False


def _number_format(cell: Cell, starred: bool) -> str:
    decimals = len(cell.text.partition(".")[2])
    digits = "0.00E+00" if "e" in cell.text else "0" + "." * bool(decimals) + "0" * decimals
    if cell.error:
        return f"\\({digits}\\)_*_*"
    return digits + ("\\*" * cell.stars + "_*" * (3 - cell.stars) if starred else "")


def _put(cell: Any, value: object) -> Any:
    if is_missing(value) or (isinstance(value, str) and not value):
        return cell
    if isinstance(value, bool | np.bool_):
        cell.value = bool(value)
    elif isinstance(value, Real) and math.isfinite(value):
        cell.value = value
    else:
        text = _LIKE_AN_ESCAPE.sub("_x005F_", _NOT_IN_XML.sub(" ", str(value)))
        cell.value = text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
        if cell.data_type != "s" or text[0] in "+-@=":
            cell.data_type, cell.quotePrefix = "s", True  # the prefix keeps it text when it is edited
    return cell
