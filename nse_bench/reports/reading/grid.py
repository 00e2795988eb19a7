"""A file as rows of text cells, and the reader for CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nse_bench.errors import InputError
from nse_bench.reports.reading.vocabulary import role_of


@dataclass(frozen=True)
class Grid:
    place: str  # the file, for messages
    cells: pd.DataFrame  # stripped text, padded with "", indexed by row number
    widths: pd.Series  # how many cells each row had before padding
    usual_point: bool = True  # 1.234 is a fraction unless another cell shows otherwise
    unfinished: bool = False  # the last line has no line end


def from_rows(place: str, rows: Mapping[int, list[str]]) -> Grid:
    """The grid of rows given by number."""
    widths = pd.Series([len(row) for row in rows.values()], index=list(rows), dtype=int)
    width = max(widths, default=0)
    padded = [row + [""] * (width - len(row)) for row in rows.values()]
    return Grid(place, pd.DataFrame(padded, index=widths.index, dtype=object), widths)


def read_delimited(place: str, text: str, separator: str | None = None) -> Grid:
    """The grid of text whose cells are parted by commas, semicolons, tabs or spaces."""
    csv.field_size_limit(2**31 - 1)  # a cell may hold a whole vector
    if declared := re.match(r'(?i)"?sep=([,;\t|])"?[,;\t]*(?=\n)', text):
        separator, text = declared[1], text[declared.end() :]
    separator = separator or _separator(text)
    unfinished = not text.endswith("\n")
    data = (_single_spaced(text) if separator == " " else text).encode()
    # pandas pads short rows without a word, so the csv module counts the cells.
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    widths = np.fromiter(
        map(len, csv.reader(lines, delimiter=separator, skipinitialspace=True)), int
    )
    if widths.max(initial=0) < 2:
        raise InputError(
            f"{place} holds no table. Part cells by commas, semicolons, tabs or spaces."
        )
    try:
        cells = pd.read_csv(
            io.BytesIO(separator.join(map(str, range(widths.max()))).encode() + b"\n" + data),
            sep=separator,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError:
        raise InputError(
            f"{place}, row {len(widths)}: a quotation mark opens and never closes. "
            "Close it, or delete the row if the file was cut off there."
        ) from None
    rows = pd.RangeIndex(1, len(widths) + 1)
    stripped = np.empty(cells.shape, dtype=object, order="F")
    np.frompyfunc(str.strip, 1, 1)(cells.to_numpy(), out=stripped)
    cells = pd.DataFrame(stripped, index=rows, dtype=object, copy=False)
    return Grid(place, cells, pd.Series(widths, index=rows), separator in ", ", unfinished)


def _single_spaced(text: str) -> str:
    return re.sub(r"[ \t]+", " ", text).replace(" \n", "\n").replace("\n ", "\n").strip(" ")


def _separator(text: str) -> str:
    """The separator that gives a known header, and then the most rows of one width."""
    sample = "\n".join(text[:200_000].split("\n")[:100])

    def merit(separator: str) -> tuple[bool, float]:
        lines = io.StringIO(_single_spaced(sample) if separator == " " else sample)
        rows = [r for r in csv.reader(lines, delimiter=separator, skipinitialspace=True) if r[1:]]
        if not rows:
            return False, 0
        width, count = Counter(map(len, rows)).most_common(1)[0]
        whole = [row for row in rows if len(row) == width]
        if separator == " ":  # labels and titles have spaces too, so they count for less
            headers = [row for row in whole if not re.search("[,;]", "".join(row))]
            return "\t" not in sample and _has_header(headers), count / 2
        return _has_header(rows), count

    return max("\t;, ", key=merit)


def _has_header(rows: list[list[str]]) -> bool:
    return any(role_of(cell.strip()) for row in rows[:20] for cell in row[:50])
