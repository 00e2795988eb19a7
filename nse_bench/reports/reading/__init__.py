"""Results files, ours and other people's, read into one standard frame."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from nse_bench.text import unguard

KEYS = ["method", "problem", "n", "start"]


def read_results(
    paths: Sequence[Path], success: Sequence[str] | None = None, **options: Any
) -> pd.DataFrame:
    """The standard frame of all the files."""
    frames = [pd.read_csv(path, dtype=str, keep_default_na=False).map(unguard) for path in paths]
    return standardise(pd.concat(frames, ignore_index=True), success)


def standardise(frame: pd.DataFrame, success: Sequence[str] | None = None) -> pd.DataFrame:
    """The standard frame for a table with our columns."""
    out = frame.copy()
    for name in ("method", "problem", "start", "status", "message"):
        out[name] = out[name].fillna("").astype(str) if name in out else ""
    out["n"] = pd.to_numeric(out["n"]) if "n" in out else pd.NA
    out["n"] = out["n"].astype("Int64")
    if success or "solved" not in out:
        out["solved"] = out["status"].isin(success or ["solved"])
    out["reconstruction"] = (
        out["reconstruction"].isin(["yes", True]) if "reconstruction" in out else False
    )
    for name in {"iter", "fval", "gval", "cpu", "residual", "objective"} & set(out):
        out[name] = pd.to_numeric(out[name], errors="coerce").astype(float)
    first = [*KEYS, "status", "solved", "reconstruction", "message"]
    return out[first + [name for name in out if name not in first]]
