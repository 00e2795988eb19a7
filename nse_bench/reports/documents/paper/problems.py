"""The problems of an experiment, with their formulas, sets, sizes and starts."""

import re
from collections.abc import Sequence

import pandas as pd

from nse_bench.record import Record
from nse_bench.reports.documents.paper.notation import (
    Entry,
    entries,
    equations,
    every,
    in_force,
    itemize,
    ragged,
)
from nse_bench.reports.numbers.labels import listed
from nse_bench.reports.tables.latex import escape
from nse_bench.reports.tables.mathematics import typeset
from nse_bench.results_format import CASE
from nse_bench.text import counted

MOST_NAMED = 300  # problems
MOST_GROUPS = 5  # of problems with the same sizes and starts
_ONLY_A_NAME = re.compile(r"CUTEst's \S+")
# What the catalogue's formulas take for granted, under the sign that one of them does.
_CONVENTIONS = {
    r"(?<![A-Za-z])i?h(?![A-Za-z])": "h = 1/(n + 1)",
    "tᵢ": "tᵢ = i/(n + 1)",
    "ᵢ[₋₊]": "a component whose index is below 1 or above n is zero, unless it is given",
    "[Pp]airs:": "“Pairs” is a sum over (a, b) = (x₂ⱼ₋₁, x₂ⱼ)",
    "[Cc]hain:": "“Chain” is a sum over (a, b) = (xᵢ, xᵢ₊₁) for i < n",
}


def problems(results: pd.DataFrame, records: Sequence[Record], math: bool) -> str:
    """An item for each problem of which the records say something, and the names of the rest."""
    known = entries(records, "problems")
    labels = list(results["problem"].unique())
    from_standard = set(results.loc[results["start"] == "standard", "problem"].unique())
    texts = {p: _problem(known.get(p, {}), p in from_standard) for p in labels}
    items = [rf"\textbf{{{escape(p, math)}}}. {text}" for p, text in texts.items() if text]
    others = [escape(label, math) for label, text in texts.items() if not text]

    subject = "The problem is" if len(labels) == 1 else f"The {len(labels):,} problems are"
    if not items:
        return ragged(f"{subject} {listed(others, MOST_NAMED)}.")
    parts = [f"{subject} as follows."]
    if others:
        items.append(f"Also {listed(others, MOST_NAMED)}.")
    parts.append(itemize(items))
    formulas = " ".join(str(known.get(label, {}).get("formula", "")) for label in labels)
    if taken := [typeset(text) for sign, text in _CONVENTIONS.items() if re.search(sign, formulas)]:
        parts.append(f"In these formulas, {'; '.join(taken)}.")
    return "\n".join(parts)


def cases(results: pd.DataFrame, records: Sequence[Record], math: bool) -> str:
    """The sizes and the starts, as the rows have them."""
    rows = results[CASE].drop_duplicates()
    known = entries(records, "initial_points")
    sizes: dict[str, list[str]] = {}
    starts: dict[str, list[str]] = {}
    for problem, own in rows.groupby("problem", sort=False, observed=True):
        name = escape(str(problem), math)
        sizes.setdefault(_sizes(sorted(own["n"].dropna().unique())), []).append(name)
        given = [_start(label, known.get(label), math) for label in own["start"].unique() if label]
        starts.setdefault(f"from {every(given)}" if given else "", []).append(name)

    total = f"There {'is' if len(rows) == 1 else 'are'} {counted(len(rows), 'case')} in all."
    if len(sizes) == len(starts) == 1:
        how = ", ".join(filter(None, [*sizes, *starts]))
        return f"Each problem is run {how}. {total}" if how else total
    on_sizes, on_starts = _who_runs_how(sizes), _who_runs_how(starts)
    if len(sizes) > MOST_GROUPS:
        on_sizes = [f"The sizes run from $n = {rows['n'].min()}$ to ${rows['n'].max()}$."]
    if len(starts) > MOST_GROUPS:
        on_starts = ["The starts differ from problem to problem."]
    return " ".join([*on_sizes, *on_starts, total])


def _who_runs_how(groups: dict[str, list[str]]) -> list[str]:
    """A sentence on sizes or on starts, given the problems under each phrase."""
    if list(groups) == [""]:
        return []
    if len(groups) == 1:
        return [f"Each problem is run {next(iter(groups))}."]
    parts = [
        f"{every(names) if len(names) <= 2 else counted(len(names), 'problem')} {how}"
        for how, names in groups.items()
        if how
    ]
    return [f"We run {'; '.join(parts)}."]


def _sizes(sizes: list[int]) -> str:
    if not sizes:
        return ""
    return "at " + every([f"$n = {sizes[0]}$", *(f"${n}$" for n in sizes[1:])])


def _start(label: str, entry: Entry | None, math: bool) -> str:
    if entry is None:  # a label such as 1 may only number the starts
        return f"start {escape(label, math)}"
    text = str(entry.get("formula") or entry["name"]).removesuffix(".0").removesuffix(".")
    if entry["name"] == "standard":
        return "its standard start"
    if entry["name"] == "random":
        meaning = "a seeded point with components uniform on $(0, 1)$"
    elif ":" in str(entry["name"]):  # the user's function, in its own words
        return f"start {escape(label, math)} ({typeset(text)})"
    else:
        meaning = typeset(f"xᵢ = {text}")
    return meaning if text == label else f"{meaning} (“{escape(label, math)}”)"


def _problem(entry: Entry, from_standard: bool) -> str:
    words = []
    text = str(entry.get("formula", "")).removesuffix(".")
    if text and not _ONLY_A_NAME.fullmatch(text):
        words.append(typeset(f"{_left_side(text, bool(entry.get('minimise')))}{text}."))
    if entry.get("set"):
        words.append(f"Set: {typeset(str(entry['set']))}.")
    if params := equations(in_force([entry]), text):
        words.append(f"Parameters: {params}.")
    start = str(entry.get("start", ""))
    if from_standard and start and not start.startswith("its own"):
        if not re.match(r"\(|.*[A-Za-z]{3}", start):  # neither a list of components, nor words
            start = f"xᵢ = {start}"
        words.append(f"Standard start: {typeset(start.removesuffix('.'))}.")
    return " ".join(words)


def _left_side(text: str, minimise: bool) -> str:
    if re.match(r"[A-Z][A-Za-z']{2,}|An? [a-z]{3}", text):  # a description in words
        return ""
    if minimise:
        return "f(x) = "
    if "ᵢ" in text:
        return "Fᵢ(x) = "
    return "F(z) = " if "z = " in text else "F(x) = "
