"""From a path, bytes, an open file or a DataFrame to rows of cells. The content decides the format."""

import gzip
import io
import os
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import IO, Any, TypeAlias

import pandas as pd

from xdlasso._checks import text, whole
from xdlasso.data.reading import limits
from xdlasso.data.reading.frames import frame_grid, read_parquet, read_stata
from xdlasso.data.reading.grid import Cell, Grid, build_grid, number_text
from xdlasso.data.reading.options import AmbiguousFileError, Options, pick, quoted
from xdlasso.data.reading.text import decode, find_delimiter, text_rows
from xdlasso.data.reading.workbook import Xls, Xlsx, choose_sheet
from xdlasso.errors import XDlassoError

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | pd.DataFrame

_URL = re.compile(r"\s*([a-z][a-z0-9+.-]+://|(https?|ftp):[/\\])", re.I)
_OLD_STATA = re.compile(rb"[\x66-\x73][\x01\x02]\x01\x00")


@dataclass
class Opened:
    """A source whose format is known: either ``rows``, not yet read, or a typed ``frame``."""

    format: str
    rows: Iterator[Sequence[Cell]] = field(default_factory=lambda: iter(()))
    frame: pd.DataFrame | None = None
    titles: dict[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    ends_mid_line: bool = False

    def grid(self) -> Grid:
        with _damage(self.format):
            if self.frame is not None:
                return frame_grid(self.frame)
            return build_grid(self.rows, delimited=self.format == "text")


def source_name(source: Source, name: str | None) -> str:
    """The name given, or the file's own, without its folder."""
    if name is not None:
        found = text("name", name)
    elif isinstance(source, str | os.PathLike):
        found = os.fspath(source)
    else:
        found = "" if isinstance(source, pd.DataFrame) else getattr(source, "name", "")
    base = re.split(r"[/\\]", found)[-1] if isinstance(found, str) else ""
    return base.encode(errors="replace").decode() or "data"


def open_source(source: Source, options: Options, notes: list[str]) -> Opened:
    if isinstance(source, pd.DataFrame):
        return Opened("DataFrame", frame=source)
    content = _content(source)
    members: tuple[str, ...] = ()
    member = None
    if content.startswith(b"\x1f\x8b"):
        with _damage("gzip"):
            content = _unpacked(gzip.GzipFile(fileobj=io.BytesIO(content)))
    elif content.startswith(b"PK\x03\x04"):
        with _damage("xlsx or zip"):
            content, members, member = _unzipped(content, options.sheet)
    opened = _open_content(content, options, None if len(members) > 1 else options.sheet, notes)
    if len(members) > 1:
        opened.sheets, opened.sheet = members, member
    return opened


def preview(source: Source, options: Options, count: int) -> list[list[str]]:
    """The first rows as text, with every open question answered by its first choice."""
    count = whole("rows", count, 1, 10_000)
    if not isinstance(source, pd.DataFrame):
        source = _content(source)
    rows: list[list[str]] = []
    try:
        opened = open_source(source, options, [])
        if opened.frame is not None:
            grid = frame_grid(opened.frame.head(count))
            return [grid.row(row) for row in range(min(count, grid.height))]
        with _damage(opened.format):
            for row in islice(opened.rows, count):
                rows.append([cell if isinstance(cell, str) else number_text(cell) for cell in row])
    except XDlassoError as error:
        if isinstance(error, AmbiguousFileError) and getattr(options, error.option) != error.choices[0]:
            answer: dict[str, Any] = {error.option: error.choices[0]}
            return preview(source, replace(options, **answer), count)
        if isinstance(source, bytes) and b"\0" not in source[:100_000]:
            lines = source[:100_000].decode(errors="replace").splitlines()
            rows += [[line] for line in lines[len(rows) : count]]
    return rows


def _open_content(content: bytes, options: Options, wanted: str | int | None, notes: list[str]) -> Opened:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        kind = "xlsx" if content.startswith(b"PK") else "xls"
        with _damage(kind):
            book = Xlsx(content) if kind == "xlsx" else Xls(content)
            sheet = choose_sheet(book, wanted, notes)
            book.check(sheet)
            return Opened(kind, book.rows(sheet), sheets=tuple(book.sheets), sheet=sheet)
    if wanted is not None:
        raise XDlassoError("The file is not a workbook, so it has no sheets. Leave sheet unset.")
    if content.startswith(b"PAR1") and b"\0" in content:
        with _damage("Parquet"):
            return Opened("Parquet", frame=read_parquet(content))
    if content.startswith(b"<stata_dta>") or _OLD_STATA.match(content):
        with _damage("Stata"):
            frame, titles = read_stata(content)
        return Opened("Stata", frame=frame, titles=titles)
    content, encoding = decode(content, options.encoding, notes)
    delimiter = options.delimiter or find_delimiter(content)
    lines = content.count(b"\n")
    limits.check_shape(lines, 1)
    if b'"' not in content and delimiter != " ":
        marks = content.count(delimiter.encode())
        limits.check_shape(lines, marks // (lines + 1))
    opened = Opened("text", text_rows(content, delimiter), encoding=encoding, delimiter=delimiter)
    opened.ends_mid_line = not content.endswith(b"\n")
    return opened


def _content(source: object) -> bytes:
    if isinstance(source, str | os.PathLike):
        content = _file_content(os.fspath(source))
    elif hasattr(source, "read"):
        content = _stream_content(source)
    elif isinstance(source, bytes | bytearray | memoryview):
        content = bytes(source)
    else:
        raise XDlassoError(
            f"Cannot read a {type(source).__name__}. Give a path, bytes, an open file or a DataFrame."
        )
    limits.check_bytes(len(content), limits.FILE_BYTES)
    if not content or content.isspace():
        raise XDlassoError("The file is empty. Choose one that holds data.")
    return content


def _file_content(path: str) -> bytes:
    if _URL.match(path):
        raise XDlassoError("This is a web address, and those are never fetched. Download the file first.")
    try:
        with Path(path).expanduser().open("rb") as file:
            limits.check_bytes(os.fstat(file.fileno()).st_size, limits.FILE_BYTES)
            return file.read(limits.FILE_BYTES + 1)
    except XDlassoError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise XDlassoError(f"Cannot open {path[:300]}: {reason}. Give the path of a data file.") from error


def _stream_content(file: Any) -> bytes:
    try:
        if hasattr(file, "seekable") and file.seekable():
            file.seek(0)  # an upload is read more than once
        content = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise XDlassoError(f"Cannot read the open file: {error}. Open it with mode 'rb'.") from error
    return content.encode(errors="replace") if isinstance(content, str) else bytes(content)


def _unzipped(content: bytes, wanted: str | int | None) -> tuple[bytes, tuple[str, ...], str | None]:
    """A workbook as it is, or one file out of a plain archive, with the names of all and its own."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    names = archive.namelist()
    if "xl/workbook.bin" in names or "mimetype" in names:
        raise XDlassoError("Workbooks in xlsb or ods format are not read. Save it as xlsx or CSV.")
    if "[Content_Types].xml" in names:
        return content, (), None
    names = [name for name in names if not name.endswith("/") and not name.startswith(("__MACOSX", "."))]
    position = 0 if len(names) == 1 else None if wanted is None else pick(wanted, names)
    if position is None and names:
        cause = "holds several files" if wanted is None else f"has no file {quoted(str(wanted))}"
        raise AmbiguousFileError(f"The archive {cause}.", "sheet", names)
    chosen = names[position or 0]
    return _unpacked(archive.open(chosen)), tuple(names), chosen


def _unpacked(file: IO[bytes] | gzip.GzipFile) -> bytes:
    content = file.read(limits.FILE_BYTES + 1)
    limits.check_bytes(len(content), limits.FILE_BYTES, "Unpacked, the file is")
    return content


@contextmanager
def _damage(kind: str) -> Iterator[None]:
    """Each format's library fails on a damaged file with exceptions of its own, of any class."""
    try:
        yield
    except (XDlassoError, MemoryError):
        raise
    except Exception as error:
        raise XDlassoError(
            f"The data cannot be read as {kind}: {quoted(str(error) or type(error).__name__)}. The file may "
            "be cut short, damaged or protected by a password. Download it again, or save it as CSV."
        ) from error
