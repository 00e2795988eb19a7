"""One sheet of an .xlsx workbook as a grid."""

import io
import unicodedata
import warnings
from pathlib import Path
from typing import Any

from nse_bench.errors import InputError, unknown
from nse_bench.reports.reading.grid import Grid, from_rows
from nse_bench.reports.reading.numbers import is_value
from nse_bench.reports.reading.options import Options


def read_workbook(path: Path, options: Options) -> Grid:
    """The chosen sheet, or the only one with a table in it."""
    sheets = _load(path, data_only=True)
    name = _choose(path, sheets, options)
    place, values = f"{path}, sheet '{name}'", sheets[name]
    if any(None in row for row in values):
        _refuse_bare_formulas(place, values, _load(path, data_only=False)[name])
    width = max(map(len, values))
    mark = "," if options.decimal == "comma" else "."
    rows = [[_text(value, mark) for value in row] + [""] * (width - len(row)) for row in values]
    return from_rows(place, dict(enumerate(rows, 1)))


def _load(path: Path, data_only: bool) -> dict[str, list[tuple[Any, ...]]]:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles that openpyxl would drop
            book = load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=data_only)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some writers state too small a size
            return {sheet.title: list(sheet.values) for sheet in book.worksheets}
    except Exception:  # a damaged archive fails in many ways
        raise InputError(f"{path} is not a readable workbook. Save it as .xlsx or CSV.") from None


def _choose(path: Path, sheets: dict[str, list[tuple[Any, ...]]], options: Options) -> str:
    names = [name for name, rows in sheets.items() if any(map(any, rows))]
    if not names:
        raise InputError(f"{path} is empty.")
    if options.sheet is None:
        names = [name for name in names if any(map(_is_data, sheets[name]))] or names
        if len(names) > 1:
            raise InputError(f"{path} has the sheets {', '.join(names)}. Pick one with --sheet.")
        return names[0]
    for name in names:
        if name.casefold() == options.sheet.casefold():
            return name
    raise InputError(f"{path}: {unknown('sheet', options.sheet, names)}")


def _is_data(row: tuple[Any, ...]) -> bool:
    cells = [str(value) for value in row if value is not None]
    return len(cells) > 1 and any(map(is_value, cells))


def _refuse_bare_formulas(place: str, values: list[Any], formulas: list[Any]) -> None:
    """A formula that was never calculated reads as blank, which would mean a failure."""
    pairs = [
        (number, value)
        for number, rows in enumerate(zip(values, formulas, strict=True), 1)
        for value, formula in zip(*rows, strict=True)
        if value != formula
    ]
    if pairs and all(value is None for _, value in pairs):  # else the blanks are results of IF()
        raise InputError(
            f"{place}, row {pairs[0][0]}: a formula has no stored value. "
            "Open the workbook in a spreadsheet and save it again."
        )


def _text(value: Any, mark: str) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", mark)
    return (
        ""
        if value is None
        else unicodedata.normalize("NFC", str(value)).replace("\xa0", " ").strip()
    )
