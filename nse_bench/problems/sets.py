"""Constraint sets, each with its exact Euclidean projection."""

from dataclasses import dataclass
from math import inf
from typing import TypeAlias

import numpy as np

from nse_bench.numerics.kernel import Vector


@dataclass(frozen=True)
class Box:
    """lower ≤ x ≤ upper. With no bounds, the whole space."""

    lower: float = -inf
    upper: float = inf

    def project(self, x: Vector) -> Vector:
        if self.lower > -inf:
            x = np.maximum(x, self.lower)
        return np.minimum(x, self.upper) if self.upper < inf else x

    def __str__(self) -> str:
        bounds = [f"x ≥ {self.lower:g}"] * (self.lower > -inf)
        return ", ".join(bounds + [f"x ≤ {self.upper:g}"] * (self.upper < inf))


@dataclass(frozen=True)
class CappedSum:
    """x ≥ lower and Σx ≤ cap. A cap of None stands for n."""

    lower: float
    cap: float | None = None

    def limit(self, n: int) -> float:
        return n if self.cap is None else self.cap

    def project(self, x: Vector) -> Vector:
        cap = self.limit(len(x))
        p = np.maximum(x, self.lower)
        if not p.sum() > cap:
            return p
        # The cap binds, so p = max(x - t, lower). If the m largest components stay free, t is
        # the m-th entry below; those entries rise up to the right m, and fall after it.
        heights = np.sort(p)[::-1] - self.lower
        t = (np.cumsum(heights) - (cap - len(x) * self.lower)) / np.arange(1, len(x) + 1)
        return np.maximum(p - t.max(), self.lower)

    def __str__(self) -> str:
        return f"x ≥ {self.lower:g}, Σx ≤ {'n' if self.cap is None else f'{self.cap:g}'}"


ConvexSet: TypeAlias = Box | CappedSum
