"""How near the kernels come to the machine's limits, and how they grow with n."""

import tracemalloc
from collections.abc import Callable
from time import process_time
from timeit import repeat

import numpy as np

from nse_bench import combine, dot, solve
from nse_bench.numerics.formula import Expr, total, walk
from nse_bench.numerics.kernel import kernel
from nse_bench.problems import PROBLEMS

FUNCTIONS = [
    "perturbed-quadratic-diagonal",
    "liarwhd",
    "quadratic-qf2",
    "diagonal-9",
    "extended-quadratic-penalty-qp2",
    "diagonal-3",
]
TRIALS = 40


def limits(n: int = 15_000) -> None:
    """A trial can be no faster than reading x and d, nor than its multiplications."""
    x, d = _vectors(n)
    chain = kernel(_multiplications, "v")
    multiply = _nanoseconds(lambda: chain(x)) / n / 90
    read = (_nanoseconds(lambda: dot(x, d)) - _nanoseconds(lambda: dot(x[:1], d[:1]))) / n
    print(f"\nNanoseconds per component of f(x + t·d), at n = {n:,}")
    print(f"Reading two vectors takes {read:.3f}, and one multiplication {multiply:.4f}.")
    print(f"{'':32}{'trial':>7}{'limit':>7}{'ratio':>7}")
    for name in FUNCTIONS:
        point = Expr("vector") + Expr("scalar", detail=1) * Expr("vector", detail=2)
        graph = walk(value := PROBLEMS[f"andrei/{name}"].function(point)[0])
        for e in graph:
            if e.op == "rarely":
                e.args = e.args[-1:]  # the branch for huge arguments is not taken
        graph = walk(value)
        limit = max(read, multiply * sum(e.is_vector and e.op in ("fmul", "fma") for e in graph))
        time = _trial(name, n)
        print(f"{name:32}{time:7.3f}{limit:7.3f}{time / limit:7.1f}")


def scaling() -> None:
    sizes = [1_000, 10_000, 100_000, 1_000_000]
    print(f"\n{'Per component':48}" + "".join(f"{n:>11,}" for n in sizes))
    for name in FUNCTIONS:
        print(f"{name + ', ns a trial':48}" + "".join(f"{_trial(name, n):11.3f}" for n in sizes))
    print(f"{'msm on liarwhd, peak bytes':48}" + "".join(f"{_peak(n) / n:11.1f}" for n in sizes))


def _trial(name: str, n: int) -> float:
    search, (x, d) = PROBLEMS[f"andrei/{name}"].evaluator({}).backtrack, _vectors(n)
    # No trial can get below fx = -inf, so the search spends its whole budget.
    time = _nanoseconds(lambda: search(x, d, 1.0, -np.inf, 0.0, 1e-4, 0.8, TRIALS, True, 0))
    return time / TRIALS / n


def _peak(n: int) -> int:
    solve("msm", "andrei/liarwhd", n=n, max_iter=1)
    tracemalloc.start()  # numba allocates through Python, so its arrays are traced too
    solve("msm", "andrei/liarwhd", n=n, max_iter=20)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _multiplications(x: Expr) -> Expr:
    chains = [x + k for k in range(3)]  # independent, so that no unit waits
    for _ in range(30):
        chains = [Expr("fma", link, x, x) for link in chains]
    return total(chains[0] + chains[1] + chains[2])


def _vectors(n: int) -> list[np.ndarray]:
    return [combine(1.0, row) for row in np.random.default_rng(0).random((2, n))]


def _nanoseconds(call: Callable[[], object]) -> float:
    return 1e9 * min(repeat(call, timer=process_time, number=3, repeat=15)) / 3
