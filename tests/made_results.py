"""Small results tables for the tests of profiles, figures and tables."""

import numpy as np
import pandas as pd
from openpyxl import Workbook

from nse_bench.reports.reading import standardise
from nse_bench.text import guard

AWKWARD = [
    "a_b & 50%",
    "$x$",
    "_hidden",
    "<b>x</b>",
    "=1+1",
    "NA",
    "Müller",
    "[x]",
    "*s",
    "αΓ",
    "a|b",
]


def results_of(costs, metric="iter", cases=None, marked=()):
    """{method: a cost per case}, where None is a failure at cost 1 and ... is a missing run."""
    rows = []
    for method, own in costs.items():
        for i, cost in enumerate(own):
            problem, n, start = cases[i] if cases else (f"P{i}", 10, "standard")
            if cost is not ...:
                rows.append(
                    {
                        "method": method,
                        "problem": problem,
                        "n": n,
                        "start": start,
                        "status": "max_iter" if cost is None else "solved",
                        metric: 1 if cost is None else cost,
                        "reconstruction": "yes" if method in marked else "",
                    }
                )
    return standardise(pd.DataFrame(rows))


def random_results(methods, cases, metric="cpu"):
    rng = np.random.default_rng(0)
    return results_of({method: rng.lognormal(size=cases) for method in methods}, metric)


def write(results, path):
    table = results.drop(columns=["solved", "reconstruction"])
    table.assign(method=table["method"].map(guard)).to_csv(path, index=False)


def workbook(path, sheets):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path
