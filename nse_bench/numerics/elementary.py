"""exp, log, sin and cos as branch-free formulas, each within 2 units in the last place.

The C library's versions take one number at a time and differ between platforms. These use range
reduction and a Taylor polynomial, with fused multiply-adds, which round alike everywhere. Only
past 2⁴⁵ do sin and cos fall back on the library, and on its accuracy.
"""

from math import factorial, inf, nan, sqrt

from nse_bench.numerics.formula import Expr, Operand, maximum, minimum, where

# Each constant as an unevaluated sum of doubles.
_LN2 = (0.6931471805599453, 2.3190468138462996e-17)
_HALF_PI = (1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33)

_ROUNDER = 1.5 * 2.0**52  # adding it leaves no bits for a fraction
_REDUCIBLE = 2.0**45  # beyond this, three doubles of π/2 are too few


def exp(x: Expr) -> Expr:
    x = minimum(maximum(x, -746.0), 710.0)  # past these the result is 0 or inf anyway
    k, r = _reduce(x, _LN2)
    p = _polynomial(r, [1 / factorial(j) for j in range(14)])
    half = _round(k, 0.5)  # 2^k itself may not be a normal number
    return p * _two_to(half) * _two_to(k - half)


def log(x: Expr) -> Expr:
    tiny = x < 2.0**-1000
    scaled = where(tiny, x * 2.0**60, x)
    m, e = Expr("mantissa", scaled), Expr("exponent", scaled) - where(tiny, 60, 0)
    f, e = where(m > sqrt(2), 0.5 * m, m) - 1, where(m > sqrt(2), e + 1, e)
    s = f / (2 + f)  # log(1 + f) = 2 atanh(s) = f - s (f - tail)
    tail = s**2 * _polynomial(s**2, [2 / (2 * j + 3) for j in range(11)])
    result = _fma(e, _LN2[0], f - _fma(s, f - tail, e * -_LN2[1]))
    return where(x > 0, where(x < inf, result, inf), where(x < 0, nan, x - inf))


def sin(x: Expr) -> Expr:
    return _or_library("sin", x, _sine(x, quarter_turns=0))


def cos(x: Expr) -> Expr:
    return _or_library("cos", x, _sine(x, quarter_turns=1))


def _sine(x: Expr, quarter_turns: int) -> Expr:
    k, r = _reduce(x, _HALF_PI)
    odd = _polynomial(r**2, [(-1) ** j / factorial(2 * j + 1) for j in range(1, 9)])
    even = _polynomial(r**2, [(-1) ** j / factorial(2 * j) for j in range(9)])
    quadrant = k + (_ROUNDER + quarter_turns)
    value = where(Expr("bit", quadrant, detail=0), even, _fma(r * r**2, odd, r))
    return where(Expr("bit", quadrant, detail=1), -value, value)


def _or_library(name: str, x: Expr, value: Expr) -> Expr:
    """Only diverging runs reach huge arguments; those go to the C library, one at a time."""
    return Expr(name, x, value, abs(x) > _REDUCIBLE)


def _reduce(x: Expr, period: tuple[float, ...]) -> tuple[Expr, Expr]:
    """k and r with x = k·period + r and |r| at most about half the period."""
    k = _round(x, 1 / period[0])
    for part in period:
        x = _fma(k, -part, x)
    return k, x


def _round(x: Expr, factor: float) -> Expr:
    return _fma(x, factor, _ROUNDER) - _ROUNDER


def _two_to(k: Expr) -> Expr:
    return Expr("into_exponent", k + (_ROUNDER + 1023))


def _polynomial(x: Expr, coefficients: list[float]) -> Expr:
    result = _fma(x, coefficients[-1], coefficients[-2])
    for coefficient in reversed(coefficients[:-2]):
        result = _fma(x, result, coefficient)
    return result


def _fma(a: Operand, b: Operand, c: Operand) -> Expr:
    return Expr("fma", a, b, c)
