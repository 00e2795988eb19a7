"""Performance and data profiles, as exact step curves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from nse_bench.reports.numbers.costs import Costs, caveat_notes
from nse_bench.reports.numbers.labels import footnotes, metric_name
from nse_bench.reports.numbers.wins import ratios, tie_notes
from nse_bench.text import counted


@dataclass(frozen=True)
class Profile:
    """A curve holds each height `rho` from its `tau` to the next. All share their two ends."""

    curves: pd.DataFrame  # method, tau, rho
    caption: str
    costs: Costs
    is_data: bool = False  # tau is a cost, not a ratio of costs
    band: pd.DataFrame | None = None  # method, tau, low, high

    def heights(self, method: str, taus: Sequence[float] | np.ndarray) -> np.ndarray:
        """The method's curve at each of `taus`."""
        curve = self.curves[self.curves["method"] == method]
        steps_taken = np.searchsorted(curve["tau"], taus, side="right")
        return np.append(0.0, curve["rho"])[steps_taken]


def performance_profile(costs: Costs, tie: float = 0.0, *, scope: str = "") -> Profile:
    """The share of cases that each method solves within a factor tau of the best cost.

    `scope` tells the caption which cases these are, such as "n = 1000".
    """
    curves = _curves(ratios(costs, tie), left=1.0)
    return Profile(curves, _caption("Performance", costs, scope, tie), costs)


def data_profile(costs: Costs, *, scope: str = "") -> Profile:
    """The share of cases that each method solves at a cost of at most tau."""
    least = costs.matrix.to_numpy().min()
    curves = _curves(costs.matrix, left=least if np.isfinite(least) else 1.0)
    return Profile(curves, _caption("Data", costs, scope), costs, is_data=True)


def with_band(profile: Profile, others: Sequence[Profile]) -> Profile:
    """Add the lowest and highest that each curve gets in `profile` and its reruns, `others`."""
    if not others:
        return profile
    runs = [profile, *others]
    steps = pd.concat([run.curves for run in runs])
    bands = []
    for method in profile.costs.names:
        tau = np.unique(steps.loc[steps["method"] == method, "tau"])
        rho = np.array([run.heights(method, tau) for run in runs])
        band = {"method": method, "tau": tau, "low": rho.min(axis=0), "high": rho.max(axis=0)}
        bands.append(pd.DataFrame(band))
    caption = f"{profile.caption} Shading spans this run and {counted(len(others), 'rerun')}."
    return replace(profile, band=pd.concat(bands, ignore_index=True), caption=caption)


def _curves(values: pd.DataFrame, left: float) -> pd.DataFrame:
    array = values.to_numpy()
    right = array[np.isfinite(array)].max(initial=left)
    curves = []
    for method, own in zip(values.columns, array.T, strict=True):
        solved = np.sort(own[np.isfinite(own)])
        tau = np.unique(np.concatenate([[left], solved, [right]]))
        rho = np.searchsorted(solved, tau, side="right") / len(own)
        curves.append(pd.DataFrame({"method": method, "tau": tau, "rho": rho}))
    return pd.concat(curves, ignore_index=True)


def _caption(kind: str, costs: Costs, scope: str, tie: float = 0.0) -> str:
    unsolved = int(np.isinf(costs.matrix.to_numpy()).all(axis=1).sum())
    size = counted(len(costs.matrix), costs.unit) + (f" ({scope})" if scope else "")
    if unsolved:
        size += f", including {unsolved:,} that no method solved"
    sentences = [f"{kind} profile of {metric_name(costs.metric)} on {size}."]
    if costs.totals:
        sentences.append("A problem costs the sum over its cases, and is unsolved if any is.")
    if costs.missing:
        sentences.append(f"Counted as failed: {counted(costs.missing, 'missing run')}.")
    sentences += costs.floor_notes() + tie_notes(tie) + caveat_notes(costs)
    return " ".join(sentences + footnotes(costs.names))
