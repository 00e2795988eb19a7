"""The columns of a wide table that say which case a row is."""

import logging
import re

import pandas as pd

from nse_bench.errors import InputError
from nse_bench.reports.reading.columns import find_roles
from nse_bench.reports.reading.layout import Layout, measures_in
from nse_bench.reports.reading.numbers import is_number, is_value
from nse_bench.reports.reading.options import Options
from nse_bench.reports.reading.vocabulary import is_mark, plain, role_of
from nse_bench.results_format import CASE

log = logging.getLogger(__name__)


def label_columns(
    header: list[str], body: pd.DataFrame, options: Options, place: str
) -> dict[str, int]:
    """The columns that say which case a row is, by role, and other columns of text, by name."""
    if not any(header):
        count = _count_labels(body, options, place)
        if count > 3:
            raise InputError(f"{place}: the columns have no names. Add a header row.")
        sizes = [k for k in range(1, count) if all(map(_is_size, filter(None, body[k].unique())))]
        others = [k for k in range(1, count) if k not in sizes[:1]]
        if len(others) > 1:
            raise InputError(f"{place}: the columns have no names. Add a header row.")
        found = {"problem": [0][:count], "n": sizes, "start": others}
        return {role: columns[0] for role, columns in found.items() if columns}
    roles = find_roles([name for name in header if not measures_in(name)], options.columns, place)
    if any(len(names) > 1 for names in roles.values()):
        raise InputError(f"{place}: --columns cannot join the columns of a wide table with +.")
    labels = {role: header.index(names[0]) for role, names in roles.items() if role in CASE}
    for k, name in enumerate(header):
        if k in labels.values() or measures_in(name) or role_of(name) == "status":
            continue
        counter = role_of(name) == "problem" or (k == 0 and not plain(name))
        if "problem" not in labels and (
            counter or _is_text(body[k]) or (k == 0 and _has_text(body[k]))
        ):
            labels["problem"] = k
        elif counter or name.casefold() in map(str.casefold, options.where):
            labels[name or "row"] = k
        elif _is_text(body[k]):
            log.warning(f"{place}: column '{name}' holds text, so it is not taken for a method.")
            labels[name or f"column {k + 1}"] = k
    return labels


def _is_text(column: pd.Series) -> bool:
    cells = [cell for cell in column.unique()[:200] if cell and not is_mark(cell)]
    return bool(cells) and not any(map(is_value, cells))


def _has_text(column: pd.Series) -> bool:
    return any(cell and not is_value(cell) for cell in column.unique()[:200])


def is_slashed(column: pd.Series) -> bool:
    return any("/" in cell and is_value(cell) and not is_mark(cell) for cell in column.head(200))


def _is_size(cell: str) -> bool:
    return bool(re.fullmatch(r"[1-9][\d, ]*|1e\+?\d+", cell))


def _count_labels(body: pd.DataFrame, options: Options, place: str) -> int:
    """How many columns come before the costs, in a table without a header."""
    sample, width = body.head(200), body.shape[1]
    count = max((k + 1 for k in sample if _is_text(sample[k])), default=int(_has_text(sample[0])))
    if slashed := [k for k in range(count, width) if is_slashed(sample[k])]:
        while slashed[0] > count and not any(map(is_number, sample[slashed[0] - 1])):
            slashed.insert(0, slashed[0] - 1)  # a method that failed everywhere
        return slashed[0]
    each = max(len(options.fields), 1)
    spare = width - count - each * len(options.names) if options.names else (width - count) % each
    if spare > 0 and count + spare <= 3:
        log.warning(f"{place}: the first {count + spare} column(s) are taken to name the case.")
        return count + spare
    counting = len(body) > 2 and list(body[0]) == [str(k + 1) for k in range(len(body))]
    if counting and not count and not options.names:
        raise InputError(
            f"{place}: the first column counts 1, 2, 3, so it may number the problems. "
            "Give --names with one name for each method."
        )
    return count


def case_labels(layout: Layout, labels: dict[str, int], place: str) -> pd.DataFrame:
    body = layout.body
    cases = pd.DataFrame({name: body[k] for name, k in labels.items()}, index=body.index)
    if "problem" not in cases:
        if body.index[-1] - body.index[0] >= len(body) and (body == "").any(axis=None):
            log.warning(f"{place}: blank rows are left out. Write NaN where every method failed.")
        return cases.assign(problem=[str(k + 1) for k in range(len(cases))])
    for name in [name for name in CASE if name in cases][:-1]:  # merged cells name a problem once
        cases[name] = cases[name].mask(cases[name] == "").ffill().fillna("")
    return cases if any(layout.header) else _unpack_labels(cases, place)


def _unpack_labels(cases: pd.DataFrame, place: str) -> pd.DataFrame:
    """Scripts label a row `name n` or `name/n`, or repeat a label for each start."""
    if "n" not in cases:
        parts = cases["problem"].str.extract(r"^(.*\S)[ /]\s*([1-9]\d*)$")
        numbering = parts[0].str.fullmatch(r"(?i)(test )?(p|prob|problem|example|ex|case|test)\.?")
        if parts[0].notna().all() and not numbering.any():
            cases["problem"], cases["n"] = parts[0], parts[1]
    if "start" not in cases and cases.duplicated().any():
        log.warning(f"{place}: rows with the same label are taken for starts 1, 2, ... of it.")
        cases["start"] = (cases.groupby(list(cases)).cumcount() + 1).astype(str)
    return cases
