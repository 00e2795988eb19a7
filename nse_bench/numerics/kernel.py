"""Compile a formula with numba, once, and keep the machine code on disk."""

from collections.abc import Callable
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import Any, TypeAlias

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, register_jitable
from numpy.typing import NDArray

from nse_bench.numerics import codegen
from nse_bench.numerics.codegen import LANES
from nse_bench.numerics.formula import Expr

Vector: TypeAlias = NDArray[np.float64]

_WRITABLE = types.Array(types.float64, 1, "C")
_READ_ONLY = _WRITABLE.copy(readonly=True)
_compiled: dict[str, Callable[..., Any]] = {}


def kernel(
    formula: Callable[..., Expr | tuple[Expr, ...]],
    arguments: str,
    *,
    read_only: bool = False,
    inside: tuple[Callable[..., Any], str] | None = None,
) -> Callable[..., Any]:
    """Compile `formula`, whose `arguments` are each a vector ("v") or a scalar ("s").

    The kernel takes contiguous float64 arrays of one length, and raises TypeError otherwise.
    `inside=(loop, arguments)` compiles loop(kernel, ...) instead, so that a whole line search
    runs without the interpreter.
    """
    symbols = [Expr("vector" if a == "v" else "scalar", detail=k) for k, a in enumerate(arguments)]
    result = formula(*symbols)
    outputs = result if isinstance(result, tuple) else (result,)
    loop, signature = inside or (_once, arguments)
    identity = [_compiler_digest(), arguments, read_only, loop.__name__, [e.key for e in outputs]]
    name = "k" + blake2b(repr(identity).encode(), digest_size=10).hexdigest()
    if name not in _compiled:
        evaluate = _intrinsic(name, outputs, _READ_ONLY if read_only else _WRITABLE)
        _compiled[name] = _jit(name, signature, loop=loop, evaluate=evaluate)
    return _compiled[name]


@register_jitable
def _once(evaluate: Callable[..., Any], *args: Any) -> Any:
    return evaluate(*args)


def _jit(name: str, arguments: str, **bindings: Any) -> Callable[..., Any]:
    # Written out, since numba is slow to call with *args and cannot cache a closure over generated
    # code. A name, and so a cache file, to itself keeps workers out of each other's way.
    names = ", ".join(f"a{k}" for k in range(len(arguments)))
    scope = {"__name__": __name__, **bindings}
    exec(compile(f"def {name}({names}): return loop(evaluate, {names})", __file__, "exec"), scope)
    function = scope[name]
    signature = tuple(_READ_ONLY if a == "v" else types.float64 for a in arguments)
    try:
        return numba.njit([signature], cache=True)(function)
    except (RuntimeError, OSError):  # nowhere to write the cache
        return numba.njit([signature])(function)


def _intrinsic(name: str, outputs: tuple[Expr, ...], vector: types.Array) -> Any:
    kinds = [vector if e.is_vector else types.float64 for e in outputs]
    result = types.Tuple(kinds) if len(outputs) > 1 else kinds[0]

    def generate(context: Any, builder: Any, signature: Any, packed: Any) -> Any:
        inputs, lengths = [], []
        for kind, value in zip(
            signature.args[0], cgutils.unpack_tuple(builder, packed[0]), strict=True
        ):
            if isinstance(kind, types.Array):
                array = context.make_array(kind)(context, builder, value)
                value = array.data
                lengths.append(array.nitems)
            inputs.append(value)
        n = lengths[0]
        for length in lengths[1:]:
            with cgutils.if_unlikely(builder, builder.icmp_signed("!=", length, n)):
                complaint = ("the vectors differ in length",)
                context.call_conv.return_user_exc(builder, ValueError, complaint)

        values, stores = {}, []
        for e in outputs:
            if e.is_vector:
                values[e] = context.compile_internal(builder, _aligned, _WRITABLE(types.intp), [n])
                stores.append((e, context.make_array(vector)(context, builder, values[e]).data))
        scalars = [e for e in outputs if not e.is_vector]
        values.update(
            zip(scalars, codegen.evaluate(builder, n, inputs, stores, scalars), strict=True)
        )
        found = [values[e] for e in outputs]
        return context.make_tuple(builder, result, found) if len(found) > 1 else found[0]

    def evaluate(_: Any, *args: Any) -> Any:
        return result(types.StarArgTuple.from_types(args)), generate

    # The name goes into the loop's symbol. With a shared one, a kernel from the cache would link
    # to whichever other kernel was loaded first.
    evaluate.__name__ = name
    return intrinsic(evaluate)


def _aligned(n: int) -> Vector:
    """Room for whole blocks, starting on a cache line: loads that straddle two cost double."""
    room = np.empty(n + LANES + 8)
    skip = (64 - np.intp(room.ctypes.data) % 64) % 64 // 8
    return room[skip : skip + n]


@cache
def _compiler_digest() -> str:
    """numba watches only this file, but the code depends on the whole folder."""
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return blake2b(b"".join(path.read_bytes() for path in sources)).hexdigest()
