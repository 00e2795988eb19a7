"""A case as another machine might round it: everything moved by up to two ulps."""

import numpy as np

from nse_bench.numerics.backtrack import jitter
from nse_bench.numerics.kernel import Vector
from nse_bench.numerics.vectors import dot
from nse_bench.problems.evaluators import Objective, System, lent


def disturb(
    evaluator: System | Objective, x0: Vector, seed: list[int]
) -> tuple[System | Objective, Vector]:
    """The problem and its start, disturbed. Each function still has one value at each point."""
    rng = np.random.default_rng(seed)
    on_start, on_values = 1 + rng.integers(-2, 3, (2, len(x0))) * np.finfo(float).eps
    salt = int(rng.integers(1, 1009))

    def scale(v: Vector) -> tuple[Vector, float]:
        v = lent(v * on_values)
        return v, dot(v, v)

    if isinstance(evaluator, Objective):
        f, grad, backtrack, _ = evaluator
        moved = Objective(
            lambda x: jitter(f(x), salt), lambda x: scale(grad(x)[0]), backtrack, salt
        )
        return moved, x0 * on_start

    def trial(x: Vector, t: float, d: Vector) -> tuple[Vector, Vector, float]:
        z, Fz, _ = evaluator.trial(x, t, d)
        return z, *scale(Fz)

    return System(lambda x: scale(evaluator.F(x)[0]), trial), x0 * on_start
