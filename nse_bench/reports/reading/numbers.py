"""Numbers as people write them. A column is searched and rewritten as one long string."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from nse_bench.errors import InputError
from nse_bench.reports.reading.vocabulary import is_mark

MARKS = {"point": ".", "comma": ","}
_OTHER = {".": ",", ",": "."}


def _pattern(mark: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:[{_OTHER[mark]} '’]\d{{3}})+(?:[{mark}]\d*)?"
    bare = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eEdD][+-]?\d+)?"
    # A decimal-comma sheet leaves 1.5e-07 as it found it, and that can mean only one thing.
    return rf"[+-]?(?:{bare}|{grouped}|\d+\.\d*[eEdD][+-]?\d+)"


_NUMBER = {mark: _pattern(mark) for mark in _OTHER}
_EITHER = re.compile("|".join(_NUMBER.values()))


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return bool(_EITHER.fullmatch(_typeable(cell)))


def is_value(cell: str) -> bool:
    """Whether the cell is a number, a failure mark, or several of them between slashes."""
    return is_mark(cell) or all(is_number(p) or is_mark(p) for p in map(str.strip, cell.split("/")))


def _typeable(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-")


class Cells:
    """The distinct cells of a column of text, whose index holds row numbers."""

    def __init__(self, column: pd.Series) -> None:
        self.rows = column.index
        self.codes, self.distinct = pd.factorize(column.to_numpy())
        self.text = _typeable("\0".join(self.distinct)).replace("\n", " ").replace("\0", "\n")

    def row_of(self, code: int) -> int:
        return int(self.rows[np.argmax(self.codes == code)])

    def find(self, pattern: str) -> str | None:
        """The first cell that matches, with its row, worded for a message."""
        if not (match := re.search(pattern, self.text)):
            return None
        code = self.text.count("\n", 0, match.start())
        return f"'{self.distinct[code]}' in row {self.row_of(code)}"

    def parse(self, mark: str) -> tuple[np.ndarray, str | None]:
        """The column as floats, and the first cell that is neither a number nor a failure mark."""
        values = self._floats(mark)
        for code in np.flatnonzero(np.isnan(values)).tolist():
            cell = self.distinct[code]
            if re.fullmatch(r"(?i)'?[+-]?(inf(inity)?|∞)", cell):
                values[code] = -np.inf if "-" in cell else np.inf
            elif cell and not is_mark(cell):
                return values[self.codes], f"row {self.row_of(code)} has '{cell}'"
        return values[self.codes], None

    def _floats(self, mark: str) -> np.ndarray:
        if mark == "." and "_" not in self.text:  # float() would take 1_0 for 10
            with suppress(ValueError):
                return np.where(self.distinct == "", "nan", self.distinct).astype(float)
        text = re.sub(rf"(?m)^(?!{_NUMBER[mark]}$).*$", "nan", self.text)
        if mark == ",":
            text = re.sub(r"\.(?=\d*[eEdD])", ",", text)
        text = text.translate(str.maketrans(f"dD{mark}", "ee.", f"{_OTHER[mark]} '’"))
        return np.array(text.split("\n"), dtype=object).astype(float)


def decimal_mark(columns: Mapping[str, Cells], place: str, usual_point: bool) -> str | None:
    """The mark that the numbers prove, or None if it makes no difference to them.

    `usual_point` says that the file's format makes 1.234 a fraction unless a cell shows otherwise.
    """
    proof = {}
    for mark, other in _OTHER.items():
        only = rf"(?m)^(?!{_NUMBER[other]}$){_NUMBER[mark]}$"
        for name, cells in columns.items():
            # A cell proves a mark by having it, or by having the other one twice, as 1.000.000.
            worth_a_look = mark in cells.text or re.search(
                rf"[{other}]\d{{3}}[{other}]", cells.text
            )
            if worth_a_look and (cell := cells.find(only)):
                proof[mark] = f"{cell} of '{name}'"
                break
    if len(proof) == 2:
        raise InputError(
            f"{place} mixes decimal marks: {proof['.']} needs a point, and {proof[',']} a comma. "
            "Write every number with the same mark."
        )
    if proof:
        return next(iter(proof))
    unclear = rf"(?m)^[+-]?[1-9]\d{{0,2}}[{',' if usual_point else '.,'}]\d{{3}}$"
    for name, cells in columns.items():
        if cell := cells.find(unclear):
            raise InputError(
                f"{place}: the decimal mark is unclear. {cell} of '{name}' may be a fraction or "
                "thousands. Give --decimal point or --decimal comma."
            )
    return None
