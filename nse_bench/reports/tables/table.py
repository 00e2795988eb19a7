"""A table as text, Markdown, CSV, LaTeX and a workbook."""

import csv
import io
import re
import textwrap
import unicodedata
from collections.abc import Callable
from pathlib import Path

from nse_bench.errors import InputError, unknown
from nse_bench.reports.numbers.labels import MATHEMATICS
from nse_bench.reports.tables import journal, latex
from nse_bench.reports.tables.cells import Cell, Table
from nse_bench.text import guard, write_csv

__all__ = ["SUFFIXES", "Cell", "Table", "render", "save_table"]

SUFFIXES = {".txt": "text", ".md": "markdown", ".csv": "csv", ".tex": "latex", ".xlsx": "xlsx"}
_MARKDOWN = re.compile(r"[\\`*_\[\]|$~]")


def render(table: Table, format: str = "text", *, name: str = "results", math: bool = False) -> str:
    """The table as text, ending in a newline. In LaTeX, its label is tab:`name`."""
    label = journal.key(f"tab:{name}")
    forms: dict[str, Callable[[], str]] = {
        "text": lambda: _text(table),
        "markdown": lambda: _markdown(table, math),
        "csv": lambda: _csv(table),
        "latex": lambda: _latex(table, label, math),
        "journal": lambda: journal.source(table, label, math),
    }
    if format not in forms:
        raise InputError(unknown("table format", format, forms))
    return forms[format]()


def save_table(table: Table, path: Path, format: str | None = None, *, math: bool = False) -> None:
    """Write the table, by default in the format that the suffix names."""
    format = format or SUFFIXES.get(path.suffix.lower())
    if format is None:
        raise InputError(f"{path}: a table's name must end in one of {', '.join(SUFFIXES)}.")
    path.parent.mkdir(parents=True, exist_ok=True)
    if format == "xlsx":
        _save_workbook(table, path)
        return
    text = render(table, format, name=path.stem, math=math)
    if format == "csv":
        write_csv(path, text)
    else:
        path.write_text(text, encoding="utf-8", newline="\n")


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]+", " ", text)


def _marked_up(table: Table, escape: Callable[[str], str], bold: str) -> list[list[str]]:
    """The header and the rows as strings, with bold text put through the template `bold`."""

    def show(cell: Cell) -> str:
        if cell.parts:
            # Between slashes, n/a would pass for two numbers.
            return "/".join("NaN" if part.text == "n/a" else show(part) for part in cell.parts)
        return bold.format(escape(cell.text)) if cell.bold else escape(cell.text)

    return [[escape(name) for name in table.header]] + [list(map(show, r)) for r in table.cells()]


def _width(text: str) -> int:
    """Columns in a terminal, where an accent takes none and an ideograph two."""
    if text.isascii():
        return len(text)
    spacing = [c for c in text if not unicodedata.combining(c)]
    return len(spacing) + sum(unicodedata.east_asian_width(c) in "WF" for c in spacing)


def _aligned(grid: list[list[str]], flush_left: list[bool]) -> list[list[str]]:
    columns = []
    for column, left in zip(zip(*grid, strict=True), flush_left, strict=True):
        width = max(map(_width, column))
        gaps = (" " * (width - _width(text)) for text in column)
        columns.append([t + g if left else g + t for t, g in zip(column, gaps, strict=True)])
    return [list(row) for row in zip(*columns, strict=True)]


def _text(table: Table) -> str:
    header, *rows = _aligned(_marked_up(table, _one_line, "*{}*"), table.flush_left())
    rule = ["-" * _width(name) for name in header]
    lines = [table.title, ""] if table.title else []
    lines += ["  ".join(row).rstrip() for row in [header, rule, *rows]]
    notes = [note.replace("in bold", "in *bold*") for note in table.notes]
    if notes:
        lines += ["", *(textwrap.fill(note, 100) for note in notes)]
    return "\n".join(lines) + "\n"


def _markdown(table: Table, math: bool) -> str:
    def escape(text: str) -> str:
        pieces = MATHEMATICS.split(text) if math else [text]
        return "".join(
            piece.replace("|", r"\|") if i % 2 else plain(piece) for i, piece in enumerate(pieces)
        )

    def plain(text: str) -> str:
        text = _one_line(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return _MARKDOWN.sub(r"\\\g<0>", text)

    left = table.flush_left()
    header, *rows = _marked_up(table, escape, "**{}**")
    grid = _aligned([header, [":--" if flag else "--:" for flag in left], *rows], left)
    grid[1] = [rule.replace(" ", "-") for rule in grid[1]]
    body = "\n".join(f"| {' | '.join(row)} |" for row in grid)
    title = [f"**{escape(table.title)}**"] if table.title else []
    return "\n\n".join([*title, body, *map(escape, table.notes)]) + "\n"


def _latex(table: Table, label: str, math: bool) -> str:
    marked = _marked_up(table, lambda text: latex.escape(text, math), r"\textbf{{{}}}")
    plain = _marked_up(table, str, "{}")
    widths = [max(map(len, column)) for column in zip(*plain, strict=True)]
    caption = rf"\caption{{{latex.escape(table.title, math)}}}\label{{{label}}}"
    notes = [latex.escape(note, math) for note in table.notes]
    left = table.flush_left()
    return latex.longtable(marked, widths, left, table.keys, caption if table.title else "", notes)


def _sheet(table: Table) -> list[list[Cell]]:
    """The header and rows with a column for each part, as a spreadsheet takes 12/30 for a date."""
    if len(table.parts) < 2:
        return [[Cell(name) for name in table.header], *table.cells()]
    keys, count = table.keys, len(table.parts)
    header = table.header[:keys] + [f"{h} {p}" for h in table.header[keys:] for p in table.parts]
    rows = [
        row[:keys] + [part for cell in row[keys:] for part in cell.parts or [cell] * count]
        for row in table.cells()
    ]
    return [[Cell(name) for name in header], *rows]


def _csv(table: Table) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(
        [guard(c.text) if c.value is None else repr(c.value).removesuffix(".0") for c in row]
        for row in _sheet(table)
    )
    return out.getvalue()


def _save_workbook(table: Table, path: Path) -> None:
    from openpyxl import Workbook  # slow to import, and seldom needed
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    grid = _sheet(table)
    if len(grid) > 2**20 or len(grid[0]) > 2**14:
        raise InputError(f"{path}: the table is too large for a worksheet. Write it as .csv.")
    book = Workbook()
    sheet, bold, right = book.active, Font(bold=True), Alignment(horizontal="right")
    sheet.title, sheet.freeze_panes = "Table", f"{get_column_letter(table.keys + 1)}2"
    for j, column in enumerate(zip(*grid, strict=True), 1):
        width = max(_width(cell.text) for cell in column) + 3
        sheet.column_dimensions[get_column_letter(j)].width = min(width, 60)
        for i, cell in enumerate(column, 1):
            target = sheet.cell(i, j, _one_line(cell.text))
            target.data_type = "s"  # or =1+1 would be a formula
            if cell.value is not None:
                target.value = cell.value
            elif i > 1 and j > table.keys and re.fullmatch(r"0|[1-9]\d{0,14}", cell.text):
                target.value = int(cell.text)
            if cell.bold or i == 1:
                target.font = bold
            if j > table.keys:
                target.alignment = right
    # On a sheet of their own, the title and notes stay out of the way of sorting and reading back.
    notes = book.create_sheet("Notes")
    for i, line in enumerate(filter(None, [table.title, *table.notes]), 1):
        notes.cell(i, 1, _one_line(line)).data_type = "s"
    book.save(path)
