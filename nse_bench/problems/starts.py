"""Initial points, as functions of the dimension."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nse_bench.numerics.kernel import Vector


@dataclass(frozen=True)
class Start:
    text: str
    make: Callable[[int], Vector]


def repeating(*values: float) -> Start:
    """A constant, or a pattern repeated to length n."""
    text = f"{values[0]:g}" if len(values) == 1 else f"({', '.join(f'{v:g}' for v in values)}, …)"
    return Start(text, lambda n: np.tile(np.array(values, float), -(-n // len(values)))[:n])


def indexed(text: str, component: Callable[[Vector, int], Vector]) -> Start:
    """Component i, for i = 1, ..., n."""
    return Start(text, lambda n: component(np.arange(1.0, n + 1), n))


def uniform(seed: int) -> Start:
    """One draw for each seed and dimension, whatever else the grid holds."""
    return Start(RANDOM, lambda n: np.random.default_rng([seed, n]).random(n))


RANDOM = "uniform on (0, 1), drawn from the config's seed and n"
STANDARD = "the problem's own start"

STARTS = {
    "stanimirovic2023/x1": repeating(1),
    "stanimirovic2023/x2": indexed("1/i", lambda i, n: 1 / i),
    "stanimirovic2023/x3": repeating(0.1),
    "stanimirovic2023/x4": indexed("i/n", lambda i, n: i / n),
    "stanimirovic2023/x5": indexed("1 − i/n", lambda i, n: 1 - i / n),
    "stanimirovic2023/x6": repeating(-1),
    "stanimirovic2023/x7": indexed("n − i/n", lambda i, n: n - i / n),
    "stanimirovic2023/x8": indexed("1/2, then 2/i", lambda i, n: np.where(i == 1, 0.5, 2 / i)),
}
