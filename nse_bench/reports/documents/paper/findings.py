"""What an experiment showed: the comparison, the parameter study, and the long tables."""

import logging
import math
import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from nse_bench.reports.audit.caveats import ranking_by_removal
from nse_bench.reports.audit.confidence import duel
from nse_bench.reports.audit.summary import Audit
from nse_bench.reports.audit.verdicts import duels_table
from nse_bench.reports.documents.paper.floats import Paper
from nse_bench.reports.documents.paper.notation import equations, symbol
from nse_bench.reports.drawing.figures import save_layout
from nse_bench.reports.drawing.profiles import lay_out
from nse_bench.reports.drawing.sweeps import save_panels
from nse_bench.reports.numbers.costs import caveat_notes
from nse_bench.reports.numbers.labels import (
    listed,
    metric_name,
    shown_names,
    three_figures,
)
from nse_bench.reports.numbers.metrics import columns_of, measures, outcomes
from nse_bench.reports.numbers.sweeps import Study
from nse_bench.reports.tables import journal
from nse_bench.reports.tables.cells import Table
from nse_bench.reports.tables.listings import cases_table, totals_table
from nse_bench.reports.tables.summaries import study_table
from nse_bench.results_format import CASE
from nse_bench.text import counted

log = logging.getLogger(__name__)

MAX_ROWS = 400  # of the table of cases, which is about ten pages; beyond that, sums
MAX_NUMBERS = 4  # under a method's name, if the residual is to be one of them


def comparison(
    paper: Paper, results: pd.DataFrame, findings: Audit, mine: Sequence[str], listings: str
) -> list[str]:
    """Paragraphs and floats. `listings` is the sentence that points to the long tables."""
    columns = dict.fromkeys(c for m in findings.profiles for c in sorted(columns_of(results, m)))
    key = [f"{name} is {metric_name(name)}" for name in columns if metric_name(name) != name]
    summary = findings.tables[0]
    if key:
        summary = replace(summary, notes=[f"Here {listed(key)}.", *summary.notes])
    floats = [paper.table(summary, "wins")]
    opening = [
        f"Table~{paper.ref('tab', 'wins')} counts the cases that each method solves, and those "
        "that it wins by having the least cost."
    ]

    if findings.duels:
        duels = {
            metric: [d for d in every if not mine or d.first in mine or d.second in mine]
            for metric, every in findings.duels.items()
        }
        pairs = duels_table(duels, shown_names(results), findings.duel_notes, minus="−")
        if pairs.rows:
            floats.append(paper.table(pairs, "duels"))
            opening.append(
                f"Table~{paper.ref('tab', 'duels')} compares methods in pairs: one wins a case "
                "that it solves if the other costs more, or fails."
            )
        figures, sentence = _profiles(paper, findings)
        floats += figures
        opening.append(sentence)

    prose = [*findings.for_print, " ".join(_cautions(findings))]
    return [" ".join([*opening, listings]), *floats, *map(paper.text, prose)]


def _profiles(paper: Paper, findings: Audit) -> tuple[list[str], str]:
    floats, refs = [], []
    for k, (metric, profile) in enumerate(findings.profiles.items(), 1):
        name = metric if re.fullmatch("[a-z]+", metric) else f"metric{k}"
        save_layout(lay_out(profile, with_math=paper.math), paper.file(name), profile.caption)
        floats.append(paper.figure(name, profile.caption))
        refs.append(paper.ref("fig", name))
    if len(refs) == 1:
        subject = f"Figure~{refs[0]} is a performance profile"
    else:
        subject = f"Figures~{listed(refs, len(refs))} are performance profiles"
    return floats, (
        rf"{subject} in the sense of Dolan and Mor\'e: a curve gives the share of cases that a "
        r"method solves within a factor $\tau$ of the least cost."
    )


def _cautions(findings: Audit) -> list[str]:
    """The audit's warnings, less those that the sentences hold, and with the long ones merged."""
    every = [profile.costs for profile in findings.profiles.values()]
    by_removal = {cost.metric: ranking_by_removal(cost) for cost in every}
    left_out = caveat_notes(*every) + [text for texts in by_removal.values() for text in texts]
    cautions = [warning for warning in findings.warnings if warning not in left_out]
    if unsteady := [metric_name(metric) for metric, texts in by_removal.items() if texts]:
        cautions.append(
            f"The order of the methods by wins on {listed(unsteady)} changes if one of them is "
            "left out; the comparison in pairs is free of this effect."
        )
    return cautions


def parameter_study(paper: Paper, found: Study, name: str, chosen: list[str]) -> list[str]:
    """A paragraph and a float. `chosen` is the setting that met the rivals, if just one did."""
    sweep, size = found.sweep, len(found.costs.matrix)
    if len(sweep.params) > 2:
        place, shown = f"Table~{paper.ref('tab', name)}", paper.table(study_table(found), name)
    else:
        save_panels(found, paper.file(name), found.caption(), math=paper.math)
        place, shown = f"Figure~{paper.ref('fig', name)}", paper.figure(name, found.caption())

    def setting(label: str) -> str:
        return equations({p: [v] for p, v in zip(sweep.params, sweep.settings[label], strict=True)})

    fewest, most = found.solved.min(), found.solved.max()
    solved = f"{most:,}" if fewest == most else f"from {fewest:,} to {most:,}"
    sentences = [
        f"{place} shows {paper.text(sweep.name)} with {len(sweep.settings)} settings of "
        f"{listed(map(symbol, sweep.params))}.",
        f"Each solves {solved} of the {counted(size, 'case')}.",
    ]
    means = found.mean.dropna()
    if means.min() < means.max():
        best, worst = means.idxmin(), means.idxmax()
        sentences.append(
            f"Over {counted(found.common, 'case')} solved in common, the geometric mean of "
            f"{paper.text(metric_name(found.costs.metric))} runs from "
            f"{three_figures(means[best])}, with {setting(best)}, "
            f"to {three_figures(means[worst])}, with {setting(worst)}."
        )
        pair = duel(found.costs.matrix, best, worst)
        if (pair.first, pair.verdict) != (best, "robust"):
            sentences.append("Head to head, even this difference is not established.")
    if chosen:
        sentences.append(f"The comparison above uses {setting(chosen[0])}, on these same cases.")
    return [" ".join(sentences), shown]


def long_tables(paper: Paper, results: pd.DataFrame, compared: list[str]) -> tuple[list[str], str]:
    """The floats, and the sentences that point to them."""
    if (results["start"] == "standard").all():
        results = results.assign(start="")
    blocks = math.ceil(results["method"].nunique() / journal.METHODS_ACROSS)

    def listing(rows: pd.DataFrame, shown: list[str], extra: list[str]) -> tuple[Table, str]:
        if len(rows.drop_duplicates(CASE)) * blocks <= MAX_ROWS:
            return cases_table(rows, [*shown, *extra]), "case"
        return totals_table(rows, shown), "problem"

    floats, sentences = [], []
    if results["problem"].nunique() * blocks <= MAX_ROWS:
        room = len(compared) < MAX_NUMBERS and "residual" not in compared
        extra = ["residual"] if room and "residual" in outcomes(results) else []
        table, unit = listing(results, compared, extra)
        floats.append(paper.table(table, "cases"))
        sentences.append(f"Table~{paper.ref('tab', 'cases')} gives the costs of each {unit}.")
    else:
        log.info("The problems are too many to list. For that, use table --kind cases.")

    # Problems that report the same measures share a table.
    groups: dict[tuple[str, ...], list[str]] = {}
    present = results.groupby("problem", sort=False, observed=True)[measures(results)].count()
    for problem, counts in present.iterrows():
        if counts.any():
            groups.setdefault(tuple(counts.index[counts > 0]), []).append(str(problem))
    for k, (names, members) in enumerate(groups.items(), 1):
        table, _ = listing(results[results["problem"].isin(members)], list(names), [])
        floats.append(paper.table(table, f"measures{k}"))
        what = paper.text(f"{listed(names)} of the solutions of {listed(members)}")
        sentences.append(f"Table~{paper.ref('tab', f'measures{k}')} gives the {what}.")
    return floats, " ".join(sentences)
