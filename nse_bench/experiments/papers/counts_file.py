"""A file of counts, as typed from a paper or saved by a spreadsheet."""

import csv
import re
from pathlib import Path
from typing import Any, TypeAlias

from nse_bench.errors import InputError
from nse_bench.text import read_text

Row: TypeAlias = dict[str, Any]

_WORDS = ("method", "problem", "start", "status")
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+(e[+-]?\d+)?", re.IGNORECASE)


def read_counts(path: Path, needed: list[str]) -> list[Row]:
    """Labels as text and the rest as numbers. A blank that is not `needed` is left out."""
    lines = read_text(path).split("\n")
    separator = max(",;\t", key=lines[0].count)
    reader = csv.reader(lines, delimiter=separator)
    header = [name.strip().lower() for name in next(reader)]
    for name in needed:
        if name not in header:
            raise InputError(
                f"{path}, line 1: there is no column {name}. Name the columns {','.join(needed)}."
            )
    rows = []
    for line in reader:
        cells = [cell.strip() for cell in line]
        if separator == ";":
            cells = [c.replace(",", ".") if _DECIMAL_COMMA.fullmatch(c) else c for c in cells]
        if any(cells):
            rows.append(_row(header, cells, needed, f"{path}, line {reader.line_num}"))
    return rows


def _row(header: list[str], cells: list[str], needed: list[str], place: str) -> Row:
    if len(cells) > len(header):
        raise InputError(
            f"{place}: {len(cells)} cells under {len(header)} names. "
            "Write 1000 without a separator, and put quotes round a label that has one."
        )
    given = dict.fromkeys(needed, "") | dict(zip(header, cells, strict=False))
    row: Row = {}
    for name, cell in given.items():
        if not cell and name not in needed:
            continue
        try:
            row[name] = cell if name in _WORDS else float(cell)
        except ValueError:
            raise InputError(
                f"{place}: {name} is '{cell}', not a number. "
                "Correct it, or delete the row if the paper gives no count."
            ) from None
    return row
