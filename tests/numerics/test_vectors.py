"""dot, norm and combine against NumPy and exact sums."""

from math import fsum, sqrt

import numpy as np
import pytest

from nse_bench import combine, dot, norm

LENGTHS = [*range(101), *range(511, 601), 10_007]
EPS = np.finfo(float).eps


def draw(n):
    """Two vectors with NaN on both sides in memory, so that reading past an end shows."""
    room = np.full((2, n + 80), np.nan)
    room[:, 40 : 40 + n] = np.random.default_rng(n).normal(size=(2, n))
    return room[:, 40 : 40 + n]


def placed(x, offset):
    """A copy of x that starts `offset` bytes into a buffer."""
    copy = np.frombuffer(bytearray(x.nbytes + offset), offset=offset)
    copy[:] = x
    return copy


def test_dot_and_norm_are_close_to_the_exact_sum():
    for n in LENGTHS:
        x, y = draw(n)
        assert abs(dot(x, y) - fsum(x * y)) <= 4 * EPS * fsum(abs(x * y)), n
        assert norm(x) == pytest.approx(sqrt(fsum(x * x)), rel=4 * EPS, abs=0), n


def test_dot_takes_every_component_once():
    for n in LENGTHS:
        i = np.arange(1.0, n + 1)
        assert dot(i, i) == n * (n + 1) * (2 * n + 1) // 6


def test_combine_gives_the_bits_of_numpy():
    for n in LENGTHS:
        x, y = draw(n)
        assert np.array_equal(combine(0.3, x, -1.7, y), 0.3 * x - 1.7 * y), n
        assert np.array_equal(combine(0.3, x), 0.3 * x), n


def test_combine_returns_a_new_array_that_may_be_changed():
    x = np.ones(5)
    z = combine(1.0, x)
    z += 1
    assert (x.tolist(), z.tolist()) == ([1] * 5, [2] * 5)


FORMS = {
    "list": lambda x: x.tolist(),
    "tuple": lambda x: tuple(x.tolist()),
    "list of ints": lambda x: x.astype(int).tolist(),
    "ints": lambda x: x.astype(np.int32),
    "single precision": lambda x: x.astype(np.float32),
    "other byte order": lambda x: x.astype(x.dtype.newbyteorder()),
    "strided": lambda x: np.repeat(x, 3)[::3],
    "reversed": lambda x: x[::-1].copy()[::-1],
    "read-only": lambda x: np.frombuffer(x.tobytes()),
    "off a cache line": lambda x: placed(x, 8),
    "off a word": lambda x: placed(x, 3),
}


@pytest.mark.parametrize("form", FORMS)
def test_any_real_vector_will_do(form):
    x, y = np.random.default_rng(0).integers(-50, 50, (2, 77)).astype(float)
    u, v = FORMS[form](x), FORMS[form](y)
    assert dot(u, v) == dot(u, y) == dot(x, v) == x @ y
    assert norm(u) == sqrt(x @ x)
    assert np.array_equal(combine(2, u, -3, v), 2 * x - 3 * y)
    assert np.array_equal(combine(np.float32(2), u), 2 * x)


def test_a_sum_does_not_depend_on_where_its_vector_lies():
    x, y = draw(1000)
    assert {dot(placed(x, offset), y) for offset in range(0, 64, 8)} == {dot(x, y)}


@pytest.mark.parametrize(("n", "m"), [(3, 4), (64, 32), (5, 1)])
def test_lengths_must_agree(n, m):
    with pytest.raises(ValueError, match="differ in length"):
        dot(np.ones(n), np.ones(m))
    with pytest.raises(ValueError, match="differ in length"):
        combine(1.0, [1] * n, 1.0, [1] * m)


def test_an_empty_list_is_a_vector():
    assert dot([], []) == 0


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (np.ones(4) * 1j, "complex"),
        (np.ones((4, 1)), r"shape \(4, 1\)"),
        (2.0, r"shape \(\)"),
        (None, "NoneType"),
        ("text", "str"),
    ],
)
def test_what_is_not_a_real_vector_is_refused(bad, reason):
    with pytest.raises(TypeError, match=reason):
        dot(bad, np.ones(4))
    with pytest.raises(TypeError, match=reason):
        combine(1.0, bad)


def test_non_finite_numbers_behave_as_in_numpy():
    assert norm([1e200, 1]) == np.inf
    assert np.isnan(dot([np.inf, 1], [0, 1]))
    with np.errstate(divide="ignore"):
        assert 1 / dot([0], [0]) == 1 / norm([0]) == np.inf
