"""A document's tables in LaTeX, with booktabs rules, stars, and errors beneath the estimates."""

import textwrap

from xdlasso.report.document import Document
from xdlasso.report.exports.facts import all_facts
from xdlasso.report.exports.tex_text import escape
from xdlasso.report.exports.typeset import Cell, Table, journal_table
from xdlasso.report.plain import printable

_PAGE_LINES = 36  # a longer table runs over pages
# Font sizes, with the letters of each that fit on a line of 16 cm.
_SIZES = ((r"\small", 92), (r"\footnotesize", 102), (r"\scriptsize", 114), (r"\tiny", 140))
_NARROWEST_TEXT = 14


def to_latex(document: Document) -> str:
    """Tables to ``\\input`` into a paper. The finding and how to repeat it are comments above them."""
    tables = [(section.heading, journal_table(section)) for section in document.sections]
    body = "\n".join(_table(heading, table) for heading, table in tables if table and table.header)
    packages = "booktabs,longtable" if r"\begin{longtable}" in body else "booktabs"
    remarks = [
        document.title,
        f"The preamble needs \\usepackage{{{packages}}}.",
        *document.summary,
        *(f"Warning: {warning}" for warning in document.warnings),
        *(f"{name}: {value}" for name, value in all_facts(document)),
    ]
    lines = (line for text in remarks for line in textwrap.wrap(printable(text), 108, subsequent_indent="  "))
    return "".join(f"% {line}\n" for line in lines) + "\n" + body


def _table(caption: str, table: Table) -> str:
    size, columns, widths = _layout(table)
    header = " & ".join(map(_heading, table.header, widths, table.numeric, table.starred))
    top = [r"\toprule", header + r" \\", r"\midrule"]
    long = len(table.lines) + sum(map(_extra_lines, table.lines)) > _PAGE_LINES
    rows = []
    for place, record in enumerate(table.records):
        if place and len(record) > 1:
            rows.append(r"\addlinespace")
        for line in record:
            end = r" \\*" if long and line is not record[-1] else r" \\"
            rows.append(" & ".join(map(_cell, line, table.starred)) + end)
    note = (
        rf"\parbox{{\linewidth}}{{\footnotesize\emph{{Notes:}} {escape(table.note)}}}" if table.note else ""
    )
    font, title = size + r"\setlength{\tabcolsep}{4pt}", rf"\caption{{{escape(caption)}}}"
    if long:
        lines = [
            "{" + font,
            rf"\begin{{longtable}}{{{columns}}}",
            title + r" \\",
            *top,
            r"\endfirsthead",
            *top,
        ]
        lines += [r"\endhead", r"\bottomrule", r"\endfoot", *rows, r"\end{longtable}"]
        lines += [note and rf"\noindent{note}", r"\par}"]
    else:
        lines = [r"\begin{table}[htbp]", r"\centering", title, r"\smallskip" + font]
        lines += [rf"\begin{{tabular}}{{{columns}}}", *top, *rows, r"\bottomrule", r"\end{tabular}"]
        lines += [note and rf"\par\smallskip{note}", r"\end{table}"]
    return "".join(f"{line}\n" for line in lines if line)


def _layout(table: Table) -> tuple[str, str, list[int]]:
    """The largest font in which the table fits, its columns' types, and their widths in letters."""
    natural = [
        max([1, *map(len, name.split()), *(len(line[place].plain) for line in table.lines)])
        for place, name in enumerate(table.header)
    ]
    for size, room in _SIZES:  # noqa: B007 (the last size serves if none fits)
        cap = room
        while True:
            widths = [w if right else min(w, cap) for w, right in zip(natural, table.numeric, strict=True)]
            fits = sum(widths) + 2 * len(widths) <= room
            if fits or cap == _NARROWEST_TEXT:
                break
            cap -= 1
        if fits:
            break
    columns = [
        "r" if right else "l" if width == full else rf"p{{{width / room:.2f}\linewidth}}"
        for width, full, right in zip(widths, natural, table.numeric, strict=True)
    ]
    spare = max(room - sum(widths) - 2 * len(widths), 0) // len(widths)
    return size, "@{}" + "".join(columns) + "@{}", [width + spare for width in widths]


def _extra_lines(line: list[Cell]) -> int:
    return max(len(cell.text) for cell in line) // 40


def _heading(name: str, width: int, right: bool, starred: bool) -> str:
    lines = [escape(line) for line in textwrap.wrap(printable(name), width, break_long_words=False)]
    stacked = r"\\".join(lines)
    text = rf"\shortstack[{'r' if right else 'l'}]{{{stacked}}}" if len(lines) > 1 else stacked
    return rf"\multicolumn{{1}}{{c}}{{{text}}}" if starred else text


def _cell(cell: Cell, starred: bool) -> str:
    if cell.value is None:
        return escape(cell.text)
    number, _, exponent = cell.text.replace("<", "{<}").partition("e")
    if exponent:
        number += rf"\times10^{{{int(exponent)}}}"
    if not starred:
        return f"${number}$"
    # Stars and the closing bracket hang in a box of one width, so that the decimal points line up.
    after = ")" if cell.error else f"$^{{{'*' * cell.stars}}}$" if cell.stars else ""
    return rf"${'(' * cell.error}{number}$\makebox[1.4em][l]{{{after}}}"
