"""Reading the files that economists have into a `Panel`.

Every format becomes a grid of classified cells (source, text, workbook, frames, grid, cells). In it the
reader finds the dates (date_forms, date_column), the rows of data (extent) and the names (header,
alignment), and then makes periods (dates, periods, order) and series (columns, values, reshape) of them.
table joins those steps.
"""

from xdlasso.data.reading.options import AmbiguousFileError
from xdlasso.data.reading.reader import Reading, preview_rows, read_file, read_panel

__all__ = ["AmbiguousFileError", "Reading", "preview_rows", "read_file", "read_panel"]
