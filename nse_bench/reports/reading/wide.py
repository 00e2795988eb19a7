"""Tables with one row for each case and columns for each method, turned into one row a run."""

import logging
import re

import pandas as pd

from nse_bench.errors import InputError
from nse_bench.reports.reading.columns import find_roles, keep_where
from nse_bench.reports.reading.layout import Layout, measures_in
from nse_bench.reports.reading.numbers import is_number, is_value
from nse_bench.reports.reading.options import Options
from nse_bench.reports.reading.vocabulary import CASE, COSTS, KEYS, is_mark, plain, role_of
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
    labels = _label_columns(header, layout.body, options, place)
    values = [k for k in layout.body if k not in labels.values()]
    if not values:
        raise InputError(f"{place}: no column holds costs. Name the columns in a header row.")
    body = layout.body
    if options.where:
        named = body.set_axis([name or str(k) for k, name in enumerate(header)], axis=1)
        body = body.loc[
            keep_where(named.loc[:, ~named.columns.duplicated()], options.where, place).index
        ]
    cases = _cases(body, labels, place)
    blocks = _blocks(layout, values, options, place)
    methods = [method for method, _, _ in blocks]
    if repeated := [name for name in methods if methods.count(name) > 1]:
        raise InputError(f"{place}: two columns are called '{repeated[0]}'. Rename one of them.")
    if len(empty := body.index[(body[values] == "").all(axis=1)]):
        log.warning(f"{place}: row {empty[0]} has no costs, so it is a case that nobody solved.")
    if clash := [
        f
        for _, _, fields in blocks
        for f in fields or [options.metric]
        if f in cases or role_of(f) in KEYS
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


def _label_columns(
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


def _is_size(cell: str) -> bool:
    return bool(re.fullmatch(r"[1-9][\d, ]*|1e\+?\d+", cell))


def _count_labels(body: pd.DataFrame, options: Options, place: str) -> int:
    """How many columns come before the costs, in a table without a header."""
    sample, width = body.head(200), body.shape[1]
    slashed = [
        k for k in sample if any("/" in c and is_value(c) and not is_mark(c) for c in sample[k])
    ]
    count = max((k + 1 for k in sample if _is_text(sample[k])), default=int(_has_text(sample[0])))
    if slashed := [k for k in slashed if k >= count]:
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


def _cases(body: pd.DataFrame, labels: dict[str, int], place: str) -> pd.DataFrame:
    cases = pd.DataFrame({name: body[k] for name, k in labels.items()}, index=body.index)
    if "problem" not in cases:
        return cases.assign(problem=[str(k + 1) for k in range(len(cases))])
    keys = [name for name in cases if name in CASE]
    for name in keys[:-1]:  # merged cells name a problem once for all its sizes
        cases[name] = cases[name].mask(cases[name] == "").ffill().fillna("")
    if "n" not in cases:
        parts = cases["problem"].str.extract(r"^(.*\S)[ /]\s*([1-9]\d*)$")
        numbering = parts[0].str.fullmatch(r"(?i)(test )?(p|prob|problem|example|ex|case|test)\.?")
        if parts[0].notna().all() and not numbering.any():
            cases["problem"], cases["n"] = parts[0], parts[1]
    if len(labels) == len(keys) and "start" not in cases and cases.duplicated().any():
        log.warning(
            f"{place}: rows with the same label are taken for starts 1, 2, ... of a problem."
        )
        cases["start"] = (cases.groupby(list(cases)).cumcount() + 1).astype(str)
    return cases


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
        slashed = (
            layout.body[values].head(200).map(lambda c: "/" in c and not is_mark(c)).any(axis=None)
        )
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
    fields_or_cost = fields or [options.metric]
    marks = column.isin(
        [c for c in column.unique() if not c[:1].isdigit() and (not c or is_mark(c))]
    )
    sizes = column[~marks].str.count("/") + 1
    if len(wrong := sizes[sizes != len(fields_or_cost)]):
        row = wrong.index[0]
        advice = f"--fields names {len(fields)}" if fields else "nothing says what they are"
        raise InputError(
            f"{place}, row {row}: '{column[row]}' holds {wrong.iloc[0]} number(s), but {advice}. "
            "Name each in order, as in --fields iter,fval,cpu."
        )
    whole = column.mask(marks, "/".join(["NaN"] * len(fields_or_cost)))
    parts = whole.str.split("/", expand=True).set_axis(fields_or_cost, axis=1)
    return parts.apply(lambda part: part.str.strip())
