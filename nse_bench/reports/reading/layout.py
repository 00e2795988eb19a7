"""Finding the table in a grid: its header, and the rows that are data."""

import logging
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nse_bench.errors import InputError
from nse_bench.reports.reading.grid import Grid
from nse_bench.reports.reading.numbers import is_number, is_value
from nse_bench.reports.reading.options import Options
from nse_bench.reports.reading.vocabulary import MEASURES, TEXT, plain, role_of

log = logging.getLogger(__name__)

_TOTAL = re.compile(
    r"(?i)((grand |sub)?totals?( time| iterations)?|sum|(geo|geometric )?mean|average|avg|median"
    r"|min|max|wins|failures|[%#] ?solved)[:.]?"
)
_UNIT = re.compile(r"(?i)[(\[]?(|-|#|s|secs?|seconds|counts?|units?)[)\]]?")


@dataclass(frozen=True)
class Layout:
    header: list[str]  # all blank if the file has none
    groups: list[str] | None  # the method names above a header that repeats iter, cpu, ...
    body: pd.DataFrame  # columns numbered from 0, indexed by row number


def find_table(grid: Grid, options: Options) -> Layout:
    """The table without titles, blank rows, notes and totals. Rows of the wrong width stop it."""
    filled = grid.cells.to_numpy() != ""
    counts = pd.Series(filled.sum(axis=1), index=grid.cells.index)
    head = {row: list(grid.cells.loc[row]) for row in counts.index[counts > 0][:50]}
    if counts.max() < 2 or not head:
        raise InputError(f"{grid.place} holds no table of results.")
    top = _known_header(head, options)
    if top is None:
        top, first = _header_by_shape(head, grid.widths)
    else:
        first = top + 1
    header = head[top] if top else [""] * filled.shape[1]
    above = [row for row in head if row < (top or first)]
    groups = None
    if _repeats_measures(header):
        groups = head[above.pop()] if above and counts[above[-1]] > 1 else [""] * len(header)
    for row in above:
        if sum(map(is_number, head[row])) > 1:
            log.warning(f"{grid.place}: row {row} has numbers but is above the table; left out.")

    rows = counts.index[(counts > 0) & (counts.index >= first)]
    rows = rows.difference(_not_data(grid, rows, counts, [header, groups or header]))
    if rows.empty:
        raise InputError(f"{grid.place} has a header but no results.")
    if top and _lacks_corner(grid, header, top, rows):
        header = ["", *header[:-1]]
        top = None
    rows = _whole_rows(grid, rows, header, top)
    has_cells = filled[grid.cells.index.get_indexer(rows)].any(axis=0)
    used = np.flatnonzero(has_cells | (np.array(header) != ""))
    if not any(header):  # in a bare matrix, a blank column between others is a method
        used = np.arange(used[0], used[-1] + 1)
    body = grid.cells.loc[rows, used].set_axis(range(len(used)), axis=1)
    return Layout([header[k] for k in used], groups and [groups[k] for k in used], body)


def measures_in(name: str) -> list[str]:
    """The names in a header cell such as `NI` or `NI/NF/CPU`, if it names costs."""
    if role_of(name) in MEASURES:
        return [name]
    parts = [part.strip() for part in name.split("/")]
    return parts if sum(role_of(part) in MEASURES for part in parts) > 1 else []


def _repeats_measures(row: list[str]) -> bool:
    names = Counter(plain(cell) for cell in row if measures_in(cell))
    return max(names.values(), default=0) > 1 and "method" not in map(role_of, row)


def _known_header(head: dict[int, list[str]], options: Options) -> int | None:
    """The row with the most column names that we know, or that the user gave."""
    given = {plain(name) for text in options.columns.values() for name in [text, *text.split("+")]}
    widest = max(sum(map(bool, cells)) for cells in head.values())
    merits = {}
    for row, cells in head.items():
        names = [cell for cell in cells if cell]
        known = sum(bool(role_of(c) or measures_in(c) or plain(c) in given) for c in names)
        # A row of data may hold the word `solved`; a note above may start with `Name`.
        is_data = any(map(is_number, names)) and role_of(names[0]) not in ("problem", "n")
        if known and not is_data and (known > 1 or len(names) * 2 > widest):
            merits[row] = (_repeats_measures(cells), known, len(names))
    return max(merits, key=lambda row: merits[row], default=None)


def _header_by_shape(head: dict[int, list[str]], widths: pd.Series) -> tuple[int | None, int]:
    """The header's row, if there is one, and the first row of data."""
    names = {row: [cell for cell in cells if cell] for row, cells in head.items()}
    widest = max(map(len, names.values()))
    usual_width = widths[list(head)].mode().max()
    previous = None
    for row, cells in names.items():
        wide_enough = len(cells) * 2 > widest or widths[row] == usual_width
        if wide_enough and any(map(is_value, cells[-2:] if len(cells) > 2 else cells[-1:])):
            if not all(map(is_value, cells[1:])) and not any(map(is_number, cells)):
                return row, row + 1  # a header in which a method is called F or NA
            break
        if len(cells) > 1:
            previous = row
    else:
        return next(iter(head)), next(iter(head)) + 1
    if previous and len(names[previous]) * 2 >= widest:
        return previous, previous + 1
    return None, row


def _not_data(grid: Grid, rows: pd.Index, counts: pd.Series, headers: list[list[str]]) -> list[int]:
    """Repeated headers, a row of units, notes and totals."""
    if rows.empty:
        return []
    cells, left_out = grid.cells, []
    full_width = grid.widths[rows].mode().max()
    last_data = max(rows[counts[rows] > 1][-1:], default=0)
    set_apart = (rows > last_data) & (counts.get(last_data + 1, 0) == 0)
    for row in rows[(counts[rows] == 1) & ((grid.widths[rows] < full_width) | set_apart)]:
        if not is_value(note := "".join(cells.loc[row])):
            log.warning(f"{grid.place}: row {row} holds only '{note[:60]}'; left out.")
            left_out.append(row)
    labelled = {"method", "problem"} & set(map(role_of, headers[0]))
    if labelled and all(map(_UNIT.fullmatch, cells.loc[rows[0]])):
        left_out.append(rows[0])

    # Only rows with a telling word in one of the first columns are looked at one by one.
    for column in cells.columns[:2]:
        words = cells[column].loc[rows]
        titles = {header[column] for header in headers} - {""}
        telling = titles.union(filter(_TOTAL.fullmatch, words.unique()))
        for row in words.index[words.isin(telling)].difference(left_out):
            line = list(cells.loc[row])
            if line in headers:
                left_out.append(row)
            elif _is_total([cell for cell in line if cell]):
                log.warning(f"{grid.place}: row {row} is a summary ('{line[column]}'); left out.")
                left_out.append(row)
    return left_out


def _is_total(cells: list[str]) -> bool:
    return bool(_TOTAL.fullmatch(cells[0])) and all(map(is_value, cells[1:]))


def _lacks_corner(grid: Grid, header: list[str], top: int, rows: pd.Index) -> bool:
    """Whether the header names only the columns after the labels, as R and MATLAB print it."""
    if not (grid.widths[rows] == grid.widths[top] + 1).all():
        return False
    first = grid.cells.loc[rows[0]]
    labelled = not is_value(first.iloc[0]) and first.iloc[grid.widths[top]] != ""
    return labelled and role_of(header[0]) in (None, "n", *MEASURES) and is_value(first.iloc[1])


def _whole_rows(grid: Grid, rows: pd.Index, header: list[str], top: int | None) -> pd.Index:
    """The rows, without a torn last one. Any other row of the wrong width has shifted cells."""
    widths = grid.widths[rows]
    named = max((k + 1 for k, name in enumerate(header) if name), default=0)
    width = grid.widths[top] if top else widths.mode().max()
    least = named if top else width
    last = rows[-1]
    if grid.unfinished and last == grid.cells.index[-1]:
        final = grid.cells.loc[last].iloc[widths[last] - 1]
        if widths[last] < least and len(rows) > 1:
            log.warning(f"{grid.place}: row {last} is cut off, as by a killed run; left out.")
            rows, widths = rows[:-1], widths.iloc[:-1]
        elif re.fullmatch(r"[-+\d.,eEdD]*", final) and header[widths[last] - 1] not in TEXT:
            log.warning(f"{grid.place}: row {last} has no line end. Check that '{final}' is whole.")
    if (widths > width).all() and (grid.cells.loc[rows].iloc[:, width:] == "").all(axis=None):
        log.warning(f"{grid.place}: every row has more cells than the header; the last are blank.")
        width = widths.min()
    if len(wrong := widths[(widths < least) | (widths > width)]):
        row, found = wrong.index[0], wrong.iloc[0]
        remedy = (
            "Put quotes round a cell that holds the separator"
            if found > width
            else ("Fill in the missing cells, or delete the row if it was cut off")
        )
        raise InputError(f"{grid.place}, row {row}: {found} cells where {width} belong. {remedy}.")
    return rows
