"""The stop rule and the machine behind results, as LaTeX prose."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from nse_bench.record import Record
from nse_bench.reports.documents.paper.notation import value_of
from nse_bench.reports.numbers.labels import listed
from nse_bench.reports.numbers.sweeps import as_number
from nse_bench.reports.tables.latex import escape
from nse_bench.reports.tables.mathematics import formula
from nse_bench.text import counted

_PROGRAMS = {
    "python": "Python",
    "numpy": "NumPy",
    "scipy": "SciPy",
    "numba": "Numba",
    "octave": "Octave",
}
_TIMINGS = {
    "plain": "The methods written in Python do their vector work as plain NumPy does, unfused.",
    "tuned": "The built-in methods do their vector work in compiled kernels.",
}


def conditions(results: pd.DataFrame, records: Sequence[Record], math: bool) -> str:
    """One paragraph if all the methods ran alike, and otherwise one for each group of them."""
    shown = list(results["method"].unique())
    groups: dict[str, list[str]] = {}
    for record in records:
        if labels := [m["label"] for m in record.entries("methods") if m["label"] in shown]:
            text = " ".join([*_stop_rule(record, results), *_machine(record, results)])
            groups[text] = list(dict.fromkeys([*groups.get(text, []), *labels]))
    recorded = {label for labels in groups.values() for label in labels}
    if groups and (others := [label for label in shown if label not in recorded]):
        groups["The stop rule and the machine are not recorded."] = others
    if len(groups) == 1:
        return next(iter(groups))
    return "\n\n".join(
        rf"\emph{{For {escape(listed(labels, most=20), math)}.}} {text}"
        for text, labels in groups.items()
    )


def _stop_rule(record: Record, results: pd.DataFrame) -> list[str]:
    stop = record.config.get("stop")
    if not isinstance(stop, dict) or "tol" not in stop:
        return []
    problems = [p for p in record.entries("problems") if p["label"] in set(results["problem"])]
    gradients = "gval" in results and bool((results["gval"] > 0).any())
    minimise = {bool(p.get("minimise", gradients)) for p in problems} or {gradients}
    maps = [r"\nabla f" if flag else "F" for flag in sorted(minimise)]
    norm = r"\infty" if stop.get("norm") == "inf" else "2"
    tests = [rf"$\|{F}(x)\|_{norm} \le {_tolerance(stop['tol'], F, norm)}$" for F in maps]

    rule = f"A run is solved once {' or, in minimisation, '.join(tests)}"
    if any(problem.get("set") for problem in problems):
        rule += " at a feasible point"
    limits = []
    for key, unit in [("max_iter", "iteration"), ("max_fval", "evaluation"), ("timeout", "second")]:
        if isinstance(stop.get(key), int | float):
            limits.append(counted(stop[key], unit).replace(".0 ", " "))
    sentences = [f"{rule}."]
    if limits:
        sentences.append(f"It fails after {listed(limits, joint='or')}, or if it cannot go on.")
    if stop.get("rule") == "ivanov2019":
        sentences.append(
            r"The test is made one step late, and a run also ends once the relative change in $f$ "
            r"is at most $10^{-16}$."
        )
    if stop.get("min_step"):
        sentences.append(f"It also ends once a step is as short as {value_of(stop['min_step'])}.")
    return sentences


def _tolerance(tol: Any, F: str, norm: str) -> str:
    if as_number(str(tol)) is not None:
        return value_of(tol).strip("$")
    # Capitals hold the places of the names that become norms.
    source = formula(str(tol).lower().replace("r0", "R").replace("norm_x", "X"))
    return source.replace("X", rf"\|x\|_{norm} ").replace("R", rf"\|{F}(x_0)\|_{norm} ")


def _machine(record: Record, results: pd.DataFrame) -> list[str]:
    sentences = ["Every evaluation is counted, those in line searches too."]
    versions, hardware = dict(record.versions), record.hardware
    if version := versions.pop("nse-bench", None):
        programs = [f"{_PROGRAMS.get(name, name)} {number}" for name, number in versions.items()]
        text = f"The runs were made with nse-bench {version}"
        if programs:
            text += f" ({', '.join(programs)})"
        parts = [str(hardware[key]) for key in ("processor", "system") if hardware.get(key)]
        if isinstance(hardware.get("cores"), int):
            parts.append(counted(hardware["cores"], "core"))
        if hardware.get("memory_gib"):
            parts.append(f"{hardware['memory_gib']} GiB of memory")
        if parts:
            text += f" on this machine: {', '.join(parts)}"
        sentences.append(escape(f"{text}."))
    if any(start["name"] == "random" for start in record.entries("initial_points")):
        sentences.append(f"The seed is {value_of(record.config.get('seed', 0))}.")
    if record.earlier:
        sentences.append("Some runs were made with other versions, or on another machine.")
    if "cpu" in results:
        timing = f"Times are in seconds, by the clock {escape(record.clock)}"
        repeats = record.config.get("repeats", 1)
        if isinstance(repeats, int) and repeats > 1:
            timing += f"; a run of under a second is timed {repeats} times, and the least is kept"
        sentences += [f"{timing}.", _TIMINGS.get(record.timing, "")]
    return sentences
