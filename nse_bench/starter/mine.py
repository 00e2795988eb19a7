"""A method of your own. Edit it and run the config again: only its rows are redone."""

from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from nse_bench import dot, nonmonotone


def my_method(problem: Any, x: np.ndarray, *, relax: float = 1.0) -> Iterator[tuple]:
    """Steps along -F, with the length of Barzilai and Borwein. `relax` is a param."""
    Fx, length = problem.F(x), 1.0  # every call of F is counted
    for k in count():
        yield x, Fx  # the harness tests this point, and stops here
        _, z, Fz = nonmonotone(problem, x, Fx, k, lambda t: t * relax * length)
        s, y = z - x, Fz - Fx
        length = dot(s, s) / dot(s, y) if dot(s, y) > 0 else 1.0
        x, Fx = z, Fz


def cubic(x: np.ndarray) -> np.ndarray:
    """A problem of your own: NumPy in, NumPy out."""
    return x**3 + 2 * x - 1
