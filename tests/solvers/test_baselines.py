"""SciPy's solvers under the harness, against the same solvers called directly."""

import numpy as np
import pytest
from numpy.linalg import norm
from plain_problems import FUNCTIONS, SYSTEMS
from scipy.optimize import minimize, root

from nse_bench import solve
from nse_bench.solvers import METHODS

NAMES = [name for name in METHODS if "scipy" in name]
X0, TOL = np.linspace(0.2, 1.4, 50), 1e-5


def directly(name, F, f):
    """The last iterate, the iterations and SciPy's nfev and njev, when ‖F‖ ≤ TOL."""
    if name == "scipy-dfsane":
        r = root(F, X0, method="df-sane", options={"ftol": 0, "fatol": TOL})
        return r.x, r.nit, r.nfev, 0
    if name == "scipy-krylov":
        r = root(F, X0, method="krylov", options={"fatol": TOL, "tol_norm": norm})
        return r.x, r.nit - 1, r.nfev, 0  # its nit counts the pass that only finds it done

    def stop(x):
        if norm(F(x)) <= TOL:
            raise StopIteration

    method, options = {"scipy-cg": ("CG", {}), "scipy-lbfgs": ("L-BFGS-B", {"ftol": 0})}[name]
    r = minimize(f, X0, jac=F, method=method, callback=stop, options={"gtol": 0} | options)
    return r.x, r.nit, r.nfev, r.njev


@pytest.mark.parametrize("case", range(3))
@pytest.mark.parametrize("name", NAMES)
def test_counters_are_scipys_own(name, case):
    if METHODS[name].kind == "minimisation":
        f, F = FUNCTIONS["andrei/" + ["extended-rosenbrock", "quartc", "liarwhd"][case]]
        result = solve(name, f, X0, grad=F, tol=TOL)
    else:
        f, F = None, SYSTEMS["song2024/" + ["P10", "P14", "P15"][case]]
        result = solve(name, F, X0, tol=TOL)
    x, *counts = directly(name, F, f)
    assert [result.status, result.iter, result.fval, result.gval] == ["solved", *counts]
    assert np.array_equal(result.x, x)


def test_the_memory_of_lbfgs_reaches_scipy():
    f, grad = FUNCTIONS["andrei/quadratic-qf1"]
    options = {"maxcor": 2, "maxiter": 8}
    expected = minimize(f, X0, jac=grad, method="L-BFGS-B", options=options).x
    result = solve("scipy-lbfgs", f, X0, grad=grad, max_iter=8, params={"memory": 2})
    assert np.array_equal(result.x, expected)


def run(name, f, F, **stop):
    if METHODS[name].kind == "minimisation":
        return solve(name, f, X0, grad=F, **stop)
    return solve(name, F, X0, **stop)


@pytest.mark.parametrize("name", NAMES)
def test_a_problem_with_no_solution_ends_with_a_status(name):
    result = run(name, np.sum, np.ones_like, max_iter=20, max_fval=100_000)
    assert result.status in ("stalled", "diverged", "max_iter")


@pytest.mark.parametrize("name", NAMES)
def test_a_fault_in_the_problem_is_not_taken_for_scipy_giving_up(name):
    def F(x):
        if not np.array_equal(x, X0):
            raise ValueError("a fault of the user's")
        return x

    with pytest.raises(ValueError, match="a fault of the user's"):
        run(name, lambda x: x @ x / 2, F)
