"""The methods that move along the residual, against plain transcriptions of their first steps."""

from functools import partial
from itertools import count

import numpy as np
import pytest
from numpy.linalg import norm
from plain_problems import SYSTEMS

from nse_bench import solve
from nse_bench.solvers import METHODS

NAMES = [name for name, m in METHODS.items() if m.kind == "equations" and "scipy" not in name]
X0 = np.array([1.0, 0.4, -0.3, 0.8, 1.3])
TRIED = {
    "gentle": lambda x: np.arange(1, 6) / 4 * (x + np.sin(x)) - 1,
    "steep": lambda x: 3 * np.arange(1, 6) * np.tanh(x) + x,  # the search has to backtrack
    "overshooting": lambda x: (2 + np.arange(1, 6) / 15) * x,  # the slack decides
    "not monotone": lambda x: np.arange(1, 6) / 9 * (np.cos(x) + 0.1),  # γ has to fall back
}


def search(F, x, Fx, k, a, p, s, omega1, omega2):
    FF = Fx @ Fx
    for t in s ** np.arange(101.0):
        Fz = F(x - a(t) * Fx)
        if (Fz @ Fz - FF) / 2 <= -(omega1 * t**2 + omega2 * p(t) ** 2) * FF + FF / 2 / (k + 1) ** 2:
            return t, Fz
    raise AssertionError("choose a problem on which the search succeeds")


def stanimirovic(name, F, x, *, quotient="yy", branches="repaired", alpha0=0.01, **settings):
    settings = {"s": 0.2, "omega1": 1e-4, "omega2": 1e-4} | settings
    Fx, gamma, t = F(x), 1.0, alpha0
    for k in count():
        length = {
            "addn": lambda u: u / gamma + u**2,
            "emfd": lambda u: u / gamma + u / 2,
            "emfd-lagged": lambda u, before=t: u * (1 / gamma + 1 / before - 1),
        }.get(name, lambda u: u / gamma)
        penalised = length if name == "emfd-lagged" else lambda u: u / gamma
        t, Fz = search(F, x, Fx, k, length, penalised, **settings)
        a = length(t)
        if name == "adssn":
            l, Fz = search(F, x, Fx, k, lambda l, a=a: a + l, lambda l: l, **settings)
            a += l
        if name == "tadssn" and t < 1:
            a += 1 - t
            Fz = F(x - a * Fx)
        s, y = -a * Fx, Fz - Fx
        rho = Fx @ y / (Fx @ Fx)
        v = y @ y / (y @ s) if quotient == "yy" else s @ y / (s @ s)
        secant = rho < 0 if branches == "repaired" else not -1 < rho < 0
        gamma = {
            "igdn29": v if v > 0 else gamma / t,
            **dict.fromkeys(["igdn34", "adssn", "tadssn"], -rho / a if secant else 1 / a),
            **dict.fromkeys(["addn", "emfd", "emfd-lagged"], v if v > 0 else 1),
        }[name]
        x, Fx = x + s, Fz
        yield x


def dfsane(F, x, *, variant="paper", M=10, gamma=1e-4, sigma0=1.0):
    Fx, sigma = F(x), sigma0
    values, slack = [Fx @ Fx], norm(Fx) ** (2 if variant == "scipy" else 1)
    for k in count():
        alphas = {1: 1.0, -1: 1.0}
        for sign in (1, -1) * 50:
            a, f = alphas[sign], values[-1]
            z = x - sign * a * sigma * Fx
            Fz = F(z)
            if Fz @ Fz <= max(values[-M:]) + slack / (1 + k) ** 2 - gamma * a**2 * f:
                break
            alphas[sign] = np.clip(a**2 * f / (Fz @ Fz + (2 * a - 1) * f), 0.1 * a, 0.5 * a)
        sigma = (z - x) @ (z - x) / ((z - x) @ (Fz - Fx))
        x, Fx = z, Fz
        values.append(Fx @ Fx)
        yield x


def plain(name, **params):
    return partial(dfsane, **params) if name == "dfsane" else partial(stanimirovic, name, **params)


@pytest.mark.parametrize("problem", TRIED)
@pytest.mark.parametrize("name", NAMES)
def test_first_steps(follows, name, problem):
    follows(name, plain(name), TRIED[problem], X0)


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("igdn29", {"quotient": "ss"}),
        ("igdn34", {"branches": "printed"}),
        ("adssn", {"branches": "printed"}),
        ("adssn", {"s": 0.5}),
        ("emfd", {"omega1": 0.6}),
        ("addn", {"omega2": 0.6}),
        ("emfd-lagged", {"alpha0": 0.3}),
        ("dfsane", {"variant": "scipy"}),
        ("dfsane", {"M": 1, "gamma": 0.9}),
        ("dfsane", {"sigma0": 0.3}),
    ],
)
def test_options(follows, name, params):
    changed = False
    for F in TRIED.values():
        follows(name, plain(name, **params), F, X0, steps=3, params=params)
        ends = [solve(name, F, X0, max_iter=3, params=p).x for p in ({}, params)]
        changed |= not np.allclose(*ends)
    assert changed


def test_two_steps_by_hand():
    # On F = 4x from 1: t = 1 overshoots to −3, t = 0.2 gives 0.2, and then γ = 4 is exact.
    result = solve("igdn29", lambda x: 4 * x, [1.0])
    assert (result.status, result.iter, result.fval) == ("solved", 2, 4)
    assert result.history == pytest.approx([4, 0.8, 0])


def test_update_29_with_the_other_quotient_is_update_34():
    F = SYSTEMS["stanimirovic2023/P4"]
    one = solve("igdn29", F, "stanimirovic2023/x2", params={"quotient": "ss"})
    other = solve("igdn34", F, "stanimirovic2023/x2")
    assert one.history == pytest.approx(other.history)


@pytest.mark.parametrize("name", NAMES)
def test_starts_that_end_the_run_at_once(name):
    at_root = solve(name, "stanimirovic2023/P7", "stanimirovic2023/x1")
    overflowing = solve(name, "stanimirovic2023/P3", "stanimirovic2023/x7")
    assert (at_root.status, at_root.iter, at_root.fval) == ("solved", 0, 1)
    assert (overflowing.status, overflowing.iter, overflowing.fval) == ("diverged", 0, 1)


def only_at_zero(x):
    return np.where(x == 0, 1.0, np.nan)


@pytest.mark.parametrize(("name", "trials"), [("igdn29", 31), ("emfd", 31), ("emfd-lagged", 101)])
def test_a_search_that_rejects_every_trial_stalls(name, trials):
    result = solve(name, only_at_zero, [0.0])
    assert (result.status, result.iter, result.fval) == ("stalled", 0, 1 + trials)


def test_adssn_keeps_the_first_point_when_its_second_search_fails():
    def F(x):  # the first search goes from 1 to 0, and any step further is undefined
        return np.where(x >= 0, (x + 1) / 2, np.nan)

    result = solve("adssn", F, [1], max_iter=1)
    assert (result.status, result.x[0]) == ("max_iter", 0)


def test_dfsane_gives_up_where_every_trial_is_nan():
    result = solve("dfsane", only_at_zero, [0.0], max_fval=5000)
    assert (result.status, result.iter) == ("stalled", 0)


@pytest.mark.parametrize(("size", "sigma"), [(4, 1), (0.25, 4), (1e-6, 1e5)])
def test_dfsane_resets_a_wild_step_by_the_size_of_the_residual(size, sigma):
    # F is constant, so sᵀy = 0 after the first step.
    x = [solve("dfsane", lambda x: 0 * x + size, [0.0], tol=1e-9, max_iter=k).x for k in (1, 2)]
    assert x[0] - x[1] == pytest.approx(sigma * size)
