"""Tables with one row for each case and columns for each method, turned into one row a run."""

import logging
import re

import pandas as pd

from nse_bench.errors import InputError
from nse_bench.reports.reading.columns import find_roles, keep_where, refuse_repeats
from nse_bench.reports.reading.layout import Layout, measures_in
from nse_bench.reports.reading.options import Options
from nse_bench.reports.reading.vocabulary import is_mark, role_of
from nse_bench.reports.reading.wide_labels import case_labels, is_slashed, label_columns
from nse_bench.results_format import CASE, COSTS, RUN
from nse_bench.text import unguard

log = logging.getLogger(__name__)

Block = tuple[str, list[int], list[str]]  # a method, its columns, and the names of its numbers


def is_wide(layout: Layout, options: Options, place: str) -> bool:
    """A table is wide unless a column is known to hold the method, a status or a cost."""
    if layout.groups is not None:
        return True
    return set(find_roles(layout.header, options.columns, place)) <= {*CASE, "message"}


def to_long(layout: Layout, options: Options, place: str) -> tuple[pd.DataFrame, list[str]]:
    """A table of text with one row a run, and the names of its columns of numbers."""
    header = layout.header
    if layout.groups:
        header = [name or group for name, group in zip(header, layout.groups, strict=True)]
    labels = label_columns(header, layout.body, options, place)
    values = [k for k in layout.body if k not in labels.values()]
    if not values:
        raise InputError(f"{place}: no column holds costs. Name the columns in a header row.")
    cases = keep_where(case_labels(layout, labels, place), options.where, place)
    body = layout.body.loc[cases.index]
    blocks = _blocks(layout, values, options, place)
    methods = [method for method, _, _ in blocks]
    refuse_repeats(methods, place)
    if any(header) and not (options.fields or layout.groups):
        log.info(f"{place}: reading {', '.join(methods)} as methods (if not, see --columns).")
    if len(empty := body.index[(body[values] == "").all(axis=1)]):
        log.warning(f"{place}: row {empty[0]} has no costs, so it is a case that nobody solved.")
    if clash := [
        f
        for _, _, fields in blocks
        for f in fields or [options.metric]
        if f in cases or role_of(f) in RUN
    ]:
        raise InputError(f"{place}: '{clash[0]}' cannot name a cost. Check the header or --fields.")
    runs = [
        pd.concat([cases, _numbers(body[columns], fields, options, place)], axis=1).assign(
            method=method
        )
        for method, columns, fields in blocks
    ]
    table = pd.concat(runs).fillna("").astype(object)
    return table, [name for name in table if name not in [*cases, "method"]]


def _blocks(layout: Layout, values: list[int], options: Options, place: str) -> list[Block]:
    header, fields = layout.header, list(options.fields)
    if layout.groups and any(layout.groups[k] for k in values):
        starts = [k for k in values if layout.groups[k] or k == values[0]]
        spans = [
            [k for k in values if a <= k < b]
            for a, b in zip(starts, [*starts[1:], len(header)], strict=True)
        ]
        names = [layout.groups[k] for k in starts]
    elif layout.groups:
        each = len({header[k] for k in values})
        spans = [values[k : k + each] for k in range(0, len(values), each)]
        names = [""] * len(spans)
    elif paired := _paired_names(header, values):
        return paired
    else:
        slashed = any(is_slashed(layout.body[k]) for k in values)
        each = 1 if slashed or not fields else len(fields)
        spans = [values[k : k + each] for k in range(0, len(values), each)]
        names = [header[span[0]] for span in spans]
        if each > 1 and (len(values) % each or any(header[k] for s in spans for k in s[1:])):
            raise InputError(f"{place}: --fields names {each} numbers, but each method has one.")
    if not all(names) and not options.names:
        log.warning(f"{place} does not name its methods, so they are numbered. Give --names A,B.")
    blocks = []
    for number, (name, span) in enumerate(zip(names, spans, strict=True), 1):
        own = [part for k in span for part in measures_in(header[k]) or [header[k]]]
        blocks.append((name or f"method {number}", span, fields or (own if layout.groups else [])))
    return blocks


def _paired_names(header: list[str], values: list[int]) -> list[Block]:
    """The blocks of a header such as `A iter, A cpu, B iter, B cpu`, or none."""
    for pattern in (
        r"(?P<method>.+?)[ _.:(-]+(?P<cost>{})\)?",
        r"(?P<cost>{})[ _.:(-]+(?P<method>.+?)\)?",
    ):
        found = [re.fullmatch(pattern.format(r"[^\W_]+"), unguard(header[k])) for k in values]
        matches = [match for match in found if match]
        if len(matches) == len(values) and any(role_of(m["cost"]) in COSTS for m in matches):
            blocks: dict[str, Block] = {}
            for k, match in zip(values, matches, strict=True):
                _, columns, fields = blocks.setdefault(match["method"], (match["method"], [], []))
                columns.append(k)
                fields.append(match["cost"])
            if len({tuple(fields) for _, _, fields in blocks.values()}) == 1:
                return list(blocks.values())
    return []


def _numbers(cells: pd.DataFrame, fields: list[str], options: Options, place: str) -> pd.DataFrame:
    """One method's cells, with a column for each field."""
    if len(set(fields)) < len(fields):
        raise InputError(f"{place}: {', '.join(fields)} names one number twice. Check --fields.")
    if cells.shape[1] > 1:
        if cells.shape[1] != len(fields):
            raise InputError(
                f"{place}: a method has {cells.shape[1]} columns. Name each in --fields."
            )
        return cells.set_axis(fields, axis=1)
    column = cells.iloc[:, 0]
    if len(fields) < 2 and not is_slashed(column):
        return cells.set_axis(fields or [options.metric], axis=1)
    marks = column.isin([cell for cell in column.unique() if not cell or is_mark(cell)])
    sizes = column[~marks].str.count("/") + 1
    if len(wrong := sizes[sizes != len(fields)]):
        row = wrong.index[0]
        advice = f"--fields names {len(fields)}" if fields else "nothing says what they are"
        raise InputError(
            f"{place}, row {row}: '{column[row]}' holds {wrong.iloc[0]} number(s), but {advice}. "
            "Name each in order, as in --fields iter,fval,cpu."
        )
    whole = column.mask(marks, "/".join(["NaN"] * len(fields)))
    parts = whole.str.split("/", expand=True).set_axis(fields, axis=1)
    return parts.apply(lambda part: part.str.strip())
