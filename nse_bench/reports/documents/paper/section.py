"""The experiments section of a paper, as one LaTeX file with its figures beside it."""

import logging
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from nse_bench.record import Record
from nse_bench.reports.audit.mine import authors_methods
from nse_bench.reports.audit.summary import audit
from nse_bench.reports.documents.paper.conditions import conditions
from nse_bench.reports.documents.paper.findings import comparison, long_tables, parameter_study
from nse_bench.reports.documents.paper.floats import Paper
from nse_bench.reports.documents.paper.methods import methods
from nse_bench.reports.documents.paper.notation import entries
from nse_bench.reports.documents.paper.problems import cases, problems
from nse_bench.reports.drawing.files import write
from nse_bench.reports.numbers.costs import costs, warn_of
from nse_bench.reports.numbers.metrics import metrics
from nse_bench.reports.numbers.sweeps import Sweep, study, sweeps
from nse_bench.reports.tables import journal

log = logging.getLogger(__name__)


def save_section(
    results: pd.DataFrame,
    records: Sequence[Record],
    path: Path,
    *,
    reruns: Sequence[pd.DataFrame] = (),
    mine: Sequence[str] = (),
    compared: Sequence[str] = (),
    math: bool = False,
) -> None:
    """Write the section and its figures. `results` has been through `with_origins`."""
    paper = Paper(path, math)
    labels = list(results["method"].unique())
    mine = authors_methods(results, mine)
    compared = list(compared) or metrics(results)
    if not records:
        log.info(
            "No record is beside the results, so add the params, stop rule and machine yourself."
        )

    swept = sweeps(labels)
    known = entries(records, "methods")
    short, dropped = _one_setting(labels, swept, mine)
    main, *repeated = (_renamed(run, short, dropped) for run in [results, *reruns])
    known |= {name: known[label] for label, name in short.items() if label in known}
    mine = [short.get(label, label) for label in mine]
    parts = [
        f"% Needs \\usepackage{{{journal.PACKAGES}}}. Keep the figures beside this file.",
        journal.DEFINITIONS,
        rf"\section{{Numerical experiments}}\label{{{paper.label('sec', 'all')}}}",
        r"\subsection{Set-up}",
        r"\begingroup\sloppy",  # names and formulas leave few places to break a line
        methods(main, known, mine, math),
        problems(results, records, math),
        cases(results, records, math),
        conditions(results, records, math),
        r"\subsection{Results}\suppressfloats[t]",
    ]
    findings = audit(main, repeated, mine=mine, compared=compared)
    warn_of(*(profile.costs for profile in findings.profiles.values()))
    tables, listings = long_tables(paper, main, compared)
    parts += comparison(paper, main, findings, mine, listings)
    if swept:
        parts.append(r"\subsection{Parameter study}")
        metric = "fval" if "fval" in compared else compared[0]
        for k, sweep in enumerate(swept, 1):
            members = results[results["method"].isin(sweep.settings)]
            chosen = [label for label in short if label in sweep.settings]
            parts += parameter_study(
                paper, study(sweep, costs(members, metric)), f"study{k}", chosen
            )
    parts.append(r"\endgroup")
    # Floats keep their order, so the long tables come last and hold nothing back.
    write(path, "\n\n".join(part.strip("\n") for part in [*parts, *tables] if part) + "\n")


def _one_setting(
    labels: list[str], swept: list[Sweep], mine: Sequence[str]
) -> tuple[dict[str, str], list[str]]:
    """Where the author names one member of a sweep, it alone meets the rivals, by its bare name.

    Returns the new names, and the labels that are left to the parameter study.
    """
    short: dict[str, str] = {}
    dropped = []
    for sweep in swept:
        chosen = [label for label in sweep.settings if label in mine]
        if len(chosen) == 1:
            taken = sweep.name in labels or sweep.name in short.values() or not sweep.name
            short[chosen[0]] = chosen[0] if taken else sweep.name
            dropped += [label for label in sweep.settings if label not in mine]
        elif len(chosen) == len(sweep.settings):
            log.info(
                f"Every setting of {sweep.name} is compared. For one, add --mine '{chosen[0]}'."
            )
    return short, dropped


def _renamed(results: pd.DataFrame, short: dict[str, str], dropped: list[str]) -> pd.DataFrame:
    main = results[~results["method"].isin(dropped)].reset_index(drop=True)
    main = main.assign(method=main["method"].replace(short))
    main.attrs["methods"] = tuple(main["method"].unique())
    main.attrs["own"] = tuple(short.get(label, label) for label in main.attrs.get("own", ()))
    for key in ("machines", "clocks"):
        main.attrs[key] = {short.get(m, m): fact for m, fact in main.attrs.get(key, {}).items()}
    return main
