from itertools import islice

import numpy as np
import pytest
from numpy.testing import assert_allclose

from nse_bench import solve


@pytest.fixture
def follows():
    """Checks a method's first steps, and what they cost, against a plain generator of iterates.

    `plain` is called with counting versions of `function` and, for a minimiser, of `grad`.
    """

    def check(method, plain, function, x0, *, steps=4, grad=None, **options):
        calls = []

        def counting(g):
            return lambda x: calls.append(g) or g(x)

        functions = [counting(g) for g in (function, grad) if g]
        with np.errstate(all="ignore"):
            for k, x in enumerate(islice(plain(*functions, np.array(x0, float)), steps), 1):
                result = solve(method, function, x0, grad=grad, tol=1e-300, max_iter=k, **options)
                assert (result.status, result.iter) == ("max_iter", k)
                assert_allclose(result.x, x, rtol=1e-8, atol=1e-12, err_msg=f"step {k}")
                assert (result.fval, result.gval) == (calls.count(function), calls.count(grad))

    return check
