"""The papers' methods in straightforward NumPy. Each returns (iter, fval)."""

from collections.abc import Callable

import numpy as np

Vector = np.ndarray


def stanimirovic(method: str, F: Callable[[Vector], Vector], x: Vector) -> tuple[int, int]:
    fval, Fx, gamma, t = 1, F(x), 1.0, 0.01

    def search(length: Callable, penalised: Callable, trials: int = 31) -> tuple | None:
        nonlocal fval
        t = 1.0
        for _ in range(trials):
            z = x - length(t) * Fx
            Fz = F(z)
            fval += 1
            bound = -1e-4 * (t * t + penalised(t) ** 2) * FF + FF / 2 / (k + 1) ** 2
            if (Fz @ Fz) / 2 - FF / 2 <= bound:
                return t, z, Fz
            t *= 0.2
        return None

    for k in range(1001):
        FF = Fx @ Fx
        if not np.isfinite(FF) or np.sqrt(FF) <= 1e-4 or k == 1000 or not 0 < abs(gamma) < np.inf:
            break
        if method == "emfd-lagged":
            u = 1 / gamma + 1 / t - 1
            found = search(lambda t: t * u, lambda t: t * u, 101)
        else:
            extra = {"addn": lambda t: t * t, "emfd": lambda t: t / 2}.get(method, lambda t: 0)
            found = search(lambda t: t / gamma + extra(t), lambda t: t / gamma)
        if found is None:
            break
        t, z, Fz = found
        a = t / gamma
        if method == "adssn" and (found := search(lambda l: a + l, lambda l: l)):
            l, z, Fz = found
            a += l
        if method == "tadssn" and t < 1:
            a += 1 - t
            z = x - a * Fx
            Fz = F(z)
            fval += 1
        y = Fz - Fx
        if method in ("igdn34", "adssn", "tadssn"):
            rho = (Fx @ y) / FF
            gamma = -rho / a if rho < 0 else 1 / a
        else:
            v = (y @ y) / (y @ (z - x))
            gamma = v if 0 < v < np.inf else gamma / t if method == "igdn29" else 1.0
        x, Fx = z, Fz
    return k, fval


def ivanov(method: str, f: Callable, grad: Callable, x: Vector, max_iter: int) -> tuple[int, int]:
    fval, fx, gamma = 1, f(x), 1.0
    for k in range(1, max_iter + 1):  # noqa: B007
        g = grad(x)
        gg = g @ g
        d = -g if method.endswith("agd") else -g / gamma
        t, slope = 1.0, g @ d
        fval += 2
        while f(x + t * d) > fx + 1e-4 * t * slope:
            t *= 0.8
            fval += 1
        u = t + t**2 - t**3 if method.removeprefix("h").startswith("m") else t
        u *= 1.1 if method.startswith("h") else 1
        if method.endswith("agd"):
            u *= gg / (g @ (g - grad(x + t * d)))
        x = x + u * d
        f_old, fx = fx, f(x)
        if method.endswith("sm"):
            gamma = 2 * gamma * (gamma * (fx - f_old) + u * gg) / (u * u * gg)
            gamma = 1.0 if gamma < 0 else gamma
        if not (np.sqrt(gg) > 1e-6 and abs(fx - f_old) / (1 + abs(f_old)) > 1e-16):
            break
    return k, fval
