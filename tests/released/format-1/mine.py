from nse_bench import dot


def method(problem, x, *, step=0.5):
    Fx = problem.F(x)
    while True:
        yield x, Fx
        x = problem.project(x - step * Fx)
        Fx = problem.F(x)


def direction(F, F_prev, d):
    return -F + 0.1 * dot(F, F) / dot(F_prev, F_prev) * d


def line(x):
    return x - 1


def start(n):
    return [2.0] * n
