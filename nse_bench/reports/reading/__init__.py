"""Results files, ours and other people's, read into one standard frame.

A file becomes a grid of text (`grid`, `latex`, `workbook`); `layout` finds the table in it; `wide`
and `columns` give it one row a run under our names; `runs` types it; `combine` joins the files.

The standard frame has one row for each method, problem, n and start. Its columns are `method`,
`problem`, `n` (Int64, NA if absent), `start` ("" if absent), `status` (the file's own word),
`solved`, `reconstruction` and `message`, then the file's other columns, numbers as float64.
"""

import json
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from nse_bench.errors import InputError
from nse_bench.reports.reading.columns import keep_where, rename
from nse_bench.reports.reading.combine import STANDARD, combine, name_methods
from nse_bench.reports.reading.grid import Grid, read_delimited
from nse_bench.reports.reading.latex import is_latex, read_latex
from nse_bench.reports.reading.layout import find_table
from nse_bench.reports.reading.numbers import is_number
from nse_bench.reports.reading.options import Options
from nse_bench.reports.reading.perprof import is_perprof, read_perprof
from nse_bench.reports.reading.runs import LABELS, relabel, to_runs
from nse_bench.reports.reading.selection import split_list
from nse_bench.reports.reading.status import among, check_success
from nse_bench.reports.reading.vocabulary import role_of
from nse_bench.reports.reading.wide import is_wide, to_long
from nse_bench.reports.reading.workbook import read_workbook
from nse_bench.results_format import FORMAT
from nse_bench.text import read_text

__all__ = ["read_results", "standardise"]

_CALLERS = "the results table"


def read_results(paths: Sequence[Path], **options: Any) -> pd.DataFrame:
    """The standard frame of all the files. The keywords are the fields of `Options`."""
    paths = [Path(path) for path in ([paths] if isinstance(paths, str | Path) else paths)]
    if not paths:
        raise InputError("no results file was given.")
    options["success"] = _words(options.get("success"))
    chosen = Options(**options)
    files = [_read(path, chosen) for path in paths]
    name_methods(files, paths, chosen.names)
    results = combine(files, [str(path) for path in paths])
    if chosen.success:
        check_success(results["status"], results["solved"], chosen.success)
    return results


def standardise(frame: pd.DataFrame, success: Sequence[str] | None = None) -> pd.DataFrame:
    """The standard frame for a caller's own table, which is left as it is."""
    success = _words(success)
    if frame.empty:
        raise InputError(f"{_CALLERS} has no rows.")
    frame = frame.set_axis(pd.RangeIndex(1, len(frame) + 1)).rename(columns=str)
    if (
        set(STANDARD) <= set(frame)
        and frame["n"].dtype == "Int64"
        and frame["solved"].dtype == bool
    ):
        runs = frame.assign(solved=among(frame["status"], success)) if success else frame
    else:
        table = rename(frame, {}, _CALLERS)
        if "method" not in table:
            raise InputError(f"{_CALLERS} has no 'method' column.")
        for name in table:
            table[name] = _as_read(table[name])
        runs = to_runs(table, _CALLERS, Options(success=success))
    results = combine([runs], [_CALLERS])
    if success:
        check_success(results["status"], results["solved"], success)
    return results


def _words(success: Sequence[str] | None) -> list[str]:
    return split_list(success) if isinstance(success, str) else list(map(str, success or []))


def _as_read(column: pd.Series) -> pd.Series:
    """Numbers as floats, and anything else as the text that a file would hold."""
    if column.name in ("method", "problem") and column.isna().any():
        raise InputError(
            f"{_CALLERS}, row {column.isna().idxmax()}: the {column.name} is missing. "
            "pandas reads a label such as NA that way unless given keep_default_na=False."
        )
    words = column.name in [*LABELS, "solved", "reconstruction"] or is_bool_dtype(column)
    if is_numeric_dtype(column) and not words:
        return column.astype(float)
    return relabel(column.astype(object), _as_text)


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        return "" if value != value else str(value).removesuffix(".0")
    return "" if value is None or value is pd.NA else str(value).strip()


def _read(path: Path, options: Options) -> pd.DataFrame:
    _check_format(path)
    if path.suffix.lower() in (".xls", ".ods", ".mat", ".jld2", ".json"):
        raise InputError(f"{path}: {path.suffix} files are not read. Give a CSV or .xlsx file.")
    if path.suffix.lower() in (".xlsx", ".xlsm") and path.is_file():
        return _from_grid(read_workbook(path, options), options)
    text = unicodedata.normalize("NFC", read_text(path, options.encoding)).replace("\xa0", " ")
    if not text or text.isspace():
        raise InputError(f"{path} is empty.")
    if is_perprof(text):
        return read_perprof(path, text, options)
    grid = (read_latex if is_latex(text) else read_delimited)(str(path), text)
    del text  # it may be large
    return _from_grid(grid, options)


def _from_grid(grid: Grid, options: Options) -> pd.DataFrame:
    place, layout = grid.place, find_table(grid, options)
    if is_wide(layout, options, place):
        table, costs = to_long(layout, options, place)
        return to_runs(rename(table, {}, place), place, options, grid.usual_point, costs)
    names = [name or f"column {k + 1}" for k, name in enumerate(layout.header)]
    if not layout.header[0] and not is_number(layout.body.iloc[0, 0]):
        names[0] = names[0] if "problem" in map(role_of, names) else "problem"
    table = keep_where(layout.body.set_axis(names, axis=1), options.where, place)
    return to_runs(rename(table, options.columns, place), place, options, grid.usual_point)


def _check_format(path: Path) -> None:
    """Refuse results whose JSON file says that a later nse-bench wrote them."""
    try:
        version = json.loads(path.with_suffix(".json").read_bytes())["format"]
    except (OSError, ValueError, LookupError, TypeError):
        return  # the CSV alone is enough
    if isinstance(version, int | float) and version > FORMAT:
        raise InputError(
            f"{path.with_suffix('.json')} says that {path.name} is in format {version}, and this "
            f"nse-bench reads format {FORMAT}. Upgrade nse-bench."
        )
