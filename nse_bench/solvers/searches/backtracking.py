"""The searches that only shorten their step: Armijo's, a nonmonotone one, and a separating one."""

from collections.abc import Callable
from math import inf, isfinite, sqrt
from typing import Literal

import numpy as np

from nse_bench.harness.counted import Counted
from nse_bench.harness.method import forwards, keywords
from nse_bench.harness.stop import Stalled
from nse_bench.numerics.kernel import Vector
from nse_bench.numerics.vectors import combine, dot
from nse_bench.solvers.params import Fraction, NonNegative, Positive

_FLOOR = 1e-10  # the shortest step of `separating`


def armijo(
    problem: Counted,
    x: Vector,
    fx: float,
    g: Vector,
    d: Vector,
    *,
    scale: float = 1.0,
    sigma: Fraction = 1e-4,
    beta: Fraction = 0.8,
) -> tuple[float, float]:
    """The first t of 1, β, β², ... with f(x + tp) ≤ fx + σ t gᵀp, and f there. p is scale·d."""
    slope = scale * (problem.squared_norm(g) if d is g else dot(g, d))
    t, ft = problem.backtrack(x, d, (scale, fx, slope, sigma, beta))
    if t == 0:
        raise Stalled("the line search found no decrease")
    # Ivanov et al.'s rule ends such a run by itself, one iteration later.
    if (
        ft >= fx
        and problem.stop.rule == "residual"
        and np.array_equal(combine(1, x, t * scale, d), x)
    ):
        raise Stalled("the line search's step is too short to move x")
    return t, ft


def nonmonotone(
    problem: Counted,
    x: Vector,
    Fx: Vector,
    k: int,
    length: Callable[[float], float],
    penalised: Callable[[float], float] | None = None,
    *,
    trials: int = 31,
    s: Fraction = 0.2,
    omega1: NonNegative = 1e-4,
    omega2: NonNegative = 1e-4,
) -> tuple[float, Vector, Vector]:
    """The first t of 1, s, s², ... that passes, with z = x − length(t)·Fx and F(z).

    With f = ½‖F‖², the test is f(z) − f(x) ≤ −(ω₁t² + ω₂ penalised(t)²) ‖Fx‖² + f(x)/(k + 1)².
    `penalised` defaults to `length`.
    """
    FF = problem.squared_norm(Fx)
    t = 1.0
    for _ in range(trials):
        z, Fz, FzFz = problem.trial(x, -length(t), Fx)
        p = (penalised or length)(t)
        if FzFz / 2 - FF / 2 <= -omega1 * t * t * FF - omega2 * p * p * FF + FF / 2 / (k + 1) ** 2:
            return t, z, Fz
        t *= s
    raise Stalled(f"the line search rejected all {trials} trials")


def separating(
    problem: Counted,
    x: Vector,
    d: Vector,
    *,
    alpha0: Positive = 1.0,
    rho: Fraction = 0.5,
    sigma: Positive = 1e-4,
    weight: Literal["norm", "clipped", "one"] = "norm",
) -> tuple[float, Vector, Vector]:
    """The first α of α₀, α₀ρ, ... with −F(z)ᵀd ≥ σ α w ‖d‖², with z = x + αd and F(z).

    w is ‖F(z)‖, that norm clipped to [0.001, 0.8], or one. A step below 1e-10 need not pass.
    """
    dd, alpha = float(dot(d, d)), alpha0
    while True:
        z, Fz, FzFz = problem.trial(x, alpha, d)
        w = 1.0 if weight == "one" else sqrt(FzFz)
        if weight == "clipped" and not 0.001 <= w <= 0.8:
            w = 0.001 if w < 0.001 else 0.8
        # MATLAB codes loop while the test fails, so a NaN on either side accepts the trial.
        if not -dot(Fz, d) < sigma * alpha * w * dd or alpha <= _FLOOR:
            if isfinite(FzFz):
                return alpha, z, Fz
            if problem.nonfinite == "matlab":
                problem.accepted_overflow = True
                return alpha, z, Fz
            if not _FLOOR**2 < alpha * sqrt(dd) < inf:
                raise Stalled("the line search found no finite trial")
        alpha *= rho


def shorter(t: float, f: float, f_trial: float) -> float:
    """The step to try after t: the least point of a parabola, kept within [0.1t, 0.5t]."""
    least = t * t * f / (f_trial + (2 * t - 1) * f)
    return min(0.5 * t, max(0.1 * t, least))


# Decorators for methods that pass their other params on to a search.
with_armijo = forwards({name: keywords(armijo)[name] for name in ("sigma", "beta")})
with_nonmonotone = forwards(
    {name: keywords(nonmonotone)[name] for name in ("s", "omega1", "omega2")}
)
