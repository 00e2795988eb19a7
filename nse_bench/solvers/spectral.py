"""Methods whose step length is a constant, or a quotient of the last two points."""

from collections import deque
from collections.abc import Callable
from itertools import count
from math import copysign, inf, sqrt
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge

from nse_bench.harness.counted import Counted
from nse_bench.harness.method import Iterates, builtin
from nse_bench.harness.stop import Stalled
from nse_bench.numerics.kernel import Vector
from nse_bench.numerics.vectors import combine, dot, norm
from nse_bench.solvers.params import Fraction, Positive
from nse_bench.solvers.searches.backtracking import armijo, shorter


@builtin("minimisation")
def gnn(problem: Counted, x: Vector, *, step: Positive = 0.01) -> Iterates:
    """Stanimirović et al.'s (24), a discretised gradient neural network: x − step·g."""
    while True:
        g = problem.grad(x)
        yield x, g
        x = combine(1.0, x, -step, g)


@builtin("minimisation")
def bb1(problem: Counted, x: Vector) -> Iterates:
    """Barzilai and Borwein's long step sᵀs/sᵀy, Ivanov et al.'s (20). Only the first step comes
    from a search, and a length that is not positive becomes 1."""
    return _two_point(problem, x, lambda s, y, _: dot(s, s) / dot(s, y))


@builtin("minimisation")
def bb2(problem: Counted, x: Vector) -> Iterates:
    """Barzilai and Borwein's short step sᵀy/yᵀy, Ivanov et al.'s (19); otherwise as bb1."""
    return _two_point(problem, x, lambda s, y, _: dot(s, y) / dot(y, y))


@builtin("minimisation")
def sc(problem: Counted, x: Vector) -> Iterates:
    """Scalar correction: sᵀr/yᵀr with r = s − λy, or ‖s‖/‖y‖ if yᵀr ≤ 0; otherwise as bb1."""

    def length(s: Vector, y: Vector, last: float) -> float:
        r = combine(1.0, s, -last, y)
        yr = dot(y, r)
        return dot(s, r) / yr if yr > 0 else norm(s) / norm(y)

    return _two_point(problem, x, length)


def _two_point(
    problem: Counted, x: Vector, length: Callable[[Vector, Vector, float], float]
) -> Iterates:
    g = problem.grad(x)
    yield x, g
    step, _ = armijo(problem, x, problem.f(x), g, g, scale=-1.0)
    while True:
        s = combine(-step, g)
        x = combine(1.0, x, 1.0, s)
        g_prev, g = g, problem.grad(x)
        yield x, g
        step = length(s, combine(1.0, g, -1.0, g_prev), step)
        step = step if 0 < step < inf else 1.0


@builtin("equations")
def dfsane(
    problem: Counted,
    x: Vector,
    *,
    variant: Literal["paper", "scipy"] = "paper",
    M: Annotated[int, Ge(1)] = 10,
    gamma: Fraction = 1e-4,
    sigma0: Positive = 1.0,
) -> Iterates:
    """DF-SANE of La Cruz, Martínez and Raydan (2006). The variant `scipy` has the slack
    ‖F₀‖²/(1 + k)² in place of ‖F₀‖/(1 + k)², and clips a wild σ instead of resetting it."""
    Fx, sigma = problem.F(x), sigma0
    f = problem.squared_norm(Fx)
    slack, recent = sqrt(f) if variant == "paper" else f, deque([f], M)
    for k in count():
        yield x, Fx
        if not 1e-10 <= abs(sigma) <= 1e10:
            clipped = copysign(1e10, sigma) if abs(sigma) > 1 else 1e-10
            sigma = min(max(1 / np.sqrt(f), 1), 1e5) if variant == "paper" else clipped
        ceiling = max(recent) + slack / (1 + k) ** 2
        step, x, Fz, fz = _both_ways(problem, x, Fx, f, sigma, ceiling, gamma)
        sigma = step * f / dot(Fx, combine(1.0, Fz, -1.0, Fx))  # sᵀs/sᵀy, as s = step·F
        Fx, f = Fz, fz
        recent.append(f)


def _both_ways(
    problem: Counted, x: Vector, Fx: Vector, f: float, sigma: float, ceiling: float, gamma: float
) -> tuple[float, Vector, Vector, float]:
    """Try along −σF and +σF in turn, and shorten each by safeguarded quadratic interpolation."""
    alphas = {-1: 1.0, 1: 1.0}
    for _ in range(100):
        for sign, alpha in alphas.items():
            z, Fz, fz = problem.trial(x, sign * alpha * sigma, Fx)
            if fz <= ceiling - gamma * alpha * alpha * f:
                return sign * alpha * sigma, z, Fz, fz
            alphas[sign] = shorter(alpha, f, fz)
    raise Stalled("the line search rejected all 200 trials")
