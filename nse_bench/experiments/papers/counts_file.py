"""A file of counts, as typed from a paper or saved by a spreadsheet."""

import csv
import io
import re
from pathlib import Path
from typing import Any, TypeAlias

from nse_bench.errors import InputError
from nse_bench.text import read_text

Row: TypeAlias = dict[str, Any]

_WORDS = ("method", "problem", "start", "status")
_NUMBER = re.compile(r"n|cpu|(iter|fval)(_low|_high)?")
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+(e[+-]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def read_counts(path: Path, needed: list[str]) -> list[Row]:
    """Labels as text and counts as numbers. A blank that is not `needed` is left out."""
    text = read_text(path)
    separator = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=separator)
    header = [name.strip().lower() for name in next(reader, [])]
    for name in needed:
        if name not in header:
            raise InputError(
                f"{path}, line 1: there is no column {name}. Name the columns {','.join(needed)}."
            )
    rows = []
    for line in reader:
        cells, place = [cell.strip() for cell in line], f"{path}, line {reader.line_num}"
        if not any(cells):
            continue
        if len(cells) > len(header):
            raise InputError(
                f"{place}: {len(cells)} cells under {len(header)} names. "
                "Write 1000 without a separator, and put quotes round a label that has one."
            )
        given = dict.fromkeys(needed, "") | dict(zip(header, cells, strict=False))
        row: Row = {}
        for name, cell in given.items():
            if (name in _WORDS or _NUMBER.fullmatch(name)) and (cell or name in needed):
                row[name] = _value(name, cell, separator, place)
        rows.append(row)
    return rows


def _value(name: str, cell: str, separator: str, place: str) -> str | float:
    is_count = name not in (*_WORDS, "cpu")
    if is_count and separator != "," and _THOUSANDS.fullmatch(cell):
        raise InputError(f"{place}: {name} is '{cell}'. Write 1000 without a separator.")
    if separator == ";" and _DECIMAL_COMMA.fullmatch(cell):
        cell = cell.replace(",", ".")
    if name in _WORDS:
        return cell
    try:
        return float(cell)
    except ValueError:
        raise InputError(
            f"{place}: {name} is '{cell}', not a number. "
            "Correct it, or delete the row if the paper gives no count."
        ) from None
