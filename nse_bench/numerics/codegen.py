"""Write a formula's graph as LLVM loops over blocks of 32 components.

The width is part of the arithmetic, not of the processor: a sum keeps 32 partial sums and
folds them in a fixed tree, and LLVM only splits each block into the registers that it has.
Nothing is reassociated, so every target gives the same bits.
"""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from nse_bench.numerics.formula import REACH, Expr, walk

LANES = 32
_STRETCH = 16 * LANES  # summed apart and then added, so that rounding errors pile up less
Value = Any  # an LLVM value

_I32, _I64, _F64 = ir.IntType(32), ir.IntType(64), ir.DoubleType()
_REALS, _WORDS = ir.VectorType(_F64, LANES), ir.VectorType(_I64, LANES)


def evaluate(
    builder: ir.IRBuilder,
    n: Value,
    inputs: Sequence[Value],
    vectors: Sequence[tuple[Expr, Value]],
    scalars: Sequence[Expr],
) -> list[Value]:
    """Store each of `vectors` through its pointer, and return the values of `scalars`."""
    program = _Program(builder, n, inputs)
    pending = _reductions([*(e for e, _ in vectors), *scalars])
    stores = list(vectors)
    while pending or stores:
        ready = [e for e in pending if program.can_compute(e.args[0])]
        due = [store for store in stores if program.can_compute(store[0])]
        sums = [e for e in ready if e.op == "total"]
        if sums or due:
            program.loop(sums, due)
        for e in ready:
            if e.op == "element":
                start = _I64(e.detail) if e.detail >= 0 else builder.add(n, _I64(e.detail))
                program.known[e.key] = program.scalar(e.args[0], start)
        pending = [e for e in pending if e not in ready]
        stores = [store for store in stores if store not in due]
    return [program.scalar(e, _I64(0)) for e in scalars]


def _reductions(roots: Sequence[Expr]) -> list[Expr]:
    """The totals and single components that `roots` depend on."""
    return [e for e in walk(*roots) if e.op in ("total", "element")]


class _Program:
    """The passes over the vectors, and the scalars that earlier passes left."""

    def __init__(self, builder: ir.IRBuilder, n: Value, inputs: Sequence[Value]) -> None:
        self.builder, self.n, self.inputs = builder, n, inputs
        self.known: dict[str, Value] = {}

    def can_compute(self, e: Expr) -> bool:
        return all(needed.key in self.known for needed in _reductions([e]))

    def scalar(self, e: Expr, start: Value) -> Value:
        return self.builder.extract_element(_Block(self, start, edge=True).value(e), _I32(0))

    def loop(self, sums: list[Expr], stores: list[tuple[Expr, Value]]) -> None:
        b = self.builder
        whole = [cgutils.alloca_once_value(b, _REALS(0.0)) for _ in sums]

        def run(begin: Value, end: Value, edge: bool) -> None:
            partial = [cgutils.alloca_once_value(b, _REALS(0.0)) for _ in sums]
            with cgutils.for_range_slice(b, begin, end, _I64(LANES)) as (start, _):
                block = _Block(self, start, edge)
                for e, slot in zip(sums, partial, strict=True):
                    b.store(b.fadd(b.load(slot), block.clipped(e.args[0], 0)), slot)
                for e, pointer in stores:
                    block.store(block.value(e), pointer)
            for part, slot in zip(partial, whole, strict=True):
                b.store(b.fadd(b.load(slot), b.load(part)), slot)

        # Only the blocks at the two ends pay for masks.
        inner_end = b.and_(b.sub(self.n, _I64(REACH)), _I64(-LANES))
        inner_end = b.select(b.icmp_signed("<", inner_end, _I64(LANES)), _I64(LANES), inner_end)
        run(_I64(0), _I64(LANES), edge=True)
        with cgutils.for_range_slice(b, _I64(LANES), inner_end, _I64(_STRETCH)) as (begin, _):
            end = b.add(begin, _I64(_STRETCH))
            run(begin, b.select(b.icmp_signed("<", end, inner_end), end, inner_end), edge=False)
        run(inner_end, self.n, edge=True)
        for e, slot in zip(sums, whole, strict=True):
            self.known[e.key] = self._fold(b.load(slot))

    def _fold(self, lanes: Value) -> Value:
        b = self.builder
        while (half := lanes.type.count // 2) > 0:
            pick = ir.VectorType(_I32, half)
            low = b.shuffle_vector(lanes, lanes, pick(list(range(half))))
            high = b.shuffle_vector(lanes, lanes, pick(list(range(half, 2 * half))))
            lanes = b.fadd(low, high)
        return b.extract_element(lanes, _I32(0))


class _Block:
    """Components start .. start + 31. On an `edge`, some lie outside the vector."""

    def __init__(self, program: _Program, start: Value, edge: bool) -> None:
        self.program, self.b, self.start, self.edge = program, program.builder, start, edge
        self._values: dict[tuple[str, int], Value] = {}

    def value(self, e: Expr, offset: int = 0) -> Value:
        assert abs(offset) < REACH, "a formula looks too far to one side"
        if (e.key, offset) not in self._values:
            self._values[e.key, offset] = self._emit(e, offset)
        return self._values[e.key, offset]

    def clipped(self, e: Expr, offset: int) -> Value:
        value = self.value(e, offset)
        return self.b.select(self._inside(offset), value, _REALS(0.0)) if self.edge else value

    def store(self, value: Value, pointer: Value) -> None:
        # Outputs are padded to whole blocks, so no mask is needed.
        self.b.store(value, self._address(pointer, 0), align=8)

    def _emit(self, e: Expr, offset: int) -> Value:
        b, program = self.b, self.program
        match e.op:
            case "constant":
                return _REALS(e.detail)
            case "scalar":
                return self._splat(program.inputs[int(e.detail)])
            case "vector":
                return self._load(program.inputs[int(e.detail)], offset)
            case "total" | "element":
                return self._splat(program.known[e.key])
            case "length":
                return self._splat(b.sitofp(program.n, _F64))
            case "index":
                steps = _REALS([float(lane + offset + 1) for lane in range(LANES)])
                return b.fadd(self._splat(b.sitofp(self.start, _F64)), steps)
            case "first" | "last" if not self.edge:
                return ir.VectorType(ir.IntType(1), LANES)(0)
            case "first" | "last":
                end = _I64(0) if e.op == "first" else b.sub(program.n, _I64(1))
                return b.icmp_signed("==", self._positions(offset), self._splat(end))
            case "phase" if LANES % e.detail == 0:
                return _REALS([float((lane + offset) % e.detail) for lane in range(LANES)])
            case "phase":
                ints = ir.VectorType(_I32, LANES)
                positions = b.trunc(self._positions(offset + REACH * int(e.detail)), ints)
                return b.sitofp(b.urem(positions, ints(int(e.detail))), _REALS)
            case "shift":
                return self.clipped(e.args[0], offset + int(e.detail))
            case "rarely":
                wanted, rare, usual = e.args
                return self._rarely(
                    self.value(wanted, offset), rare, self.value(usual, offset), offset
                )
        return self._apply(e, *(self.value(argument, offset) for argument in e.args))

    def _apply(self, e: Expr, x: Value, *rest: Value) -> Value:
        """An operation that works lane by lane."""
        b = self.b
        match e.op:
            case "identity":
                return x
            case "fadd" | "fsub" | "fmul" | "fdiv" | "fneg" | "select":
                return getattr(b, e.op)(x, *rest)
            case "<":
                return b.fcmp_ordered("<", x, *rest)
            case "fabs" | "fma":
                return self._call(f"llvm.{e.op}.v{LANES}f64", _REALS, x, *rest)
            case "lookup":
                return self._lookup(e, x)
        bits = b.bitcast(x, _WORDS)
        match e.op:
            case "bit":
                return b.icmp_unsigned("!=", b.and_(bits, _WORDS(1 << int(e.detail))), _WORDS(0))
            case "into_exponent":
                return b.bitcast(b.shl(bits, _WORDS(52)), _REALS)
            case "exponent":
                return b.sitofp(b.sub(b.lshr(bits, _WORDS(52)), _WORDS(1023)), _REALS)
            case "mantissa":
                return b.bitcast(b.or_(b.and_(bits, _WORDS(2**52 - 1)), _WORDS(1023 << 52)), _REALS)
        raise NotImplementedError(e.op)

    def _rarely(self, wanted: Value, rare: Expr, usual: Value, offset: int) -> Value:
        """A select that computes `rare` only for the blocks in which some lane wants it."""
        b, before, known = self.b, self.b.block, dict(self._values)
        with cgutils.if_unlikely(b, b.icmp_unsigned("!=", b.bitcast(wanted, _I32), _I32(0))):
            mixed, after = b.select(wanted, self.value(rare, offset), usual), b.block
        self._values = known  # what the branch computed is not there for later code
        result = b.phi(_REALS)
        result.add_incoming(usual, before)
        result.add_incoming(mixed, after)
        return result

    def _lookup(self, e: Expr, rows: Value) -> Value:
        b, name = self.b, f"table{e.key}"
        values = ir.ArrayType(_F64, len(e.detail))(list(e.detail))
        table = b.module.globals.get(name) or cgutils.global_constant(b, name, values)
        slot = cgutils.alloca_once_value(b, rows)
        with cgutils.for_range(b, _I64(LANES)) as lane:
            cell = b.gep(b.bitcast(slot, _F64.as_pointer()), [lane.index])
            b.store(b.load(b.gep(table, [_I64(0), b.fptosi(b.load(cell), _I64)])), cell)
        return b.load(slot)

    def _load(self, pointer: Value, offset: int) -> Value:
        address = self._address(pointer, offset)
        if not self.edge:
            return self.b.load(address, align=8, typ=_REALS)
        name = f"llvm.masked.load.v{LANES}f64.p0"
        return self._call(name, _REALS, address, _I32(8), self._inside(offset), _REALS(0.0))

    def _address(self, pointer: Value, offset: int) -> Value:
        address = self.b.gep(pointer, [self.b.add(self.start, _I64(offset))])
        return self.b.bitcast(address, _REALS.as_pointer())

    def _positions(self, offset: int) -> Value:
        return self.b.add(self._splat(self.start), _WORDS(list(range(offset, offset + LANES))))

    def _inside(self, offset: int) -> Value:
        # Unsigned, so that positions below zero count as beyond the end.
        return self.b.icmp_unsigned("<", self._positions(offset), self._splat(self.program.n))

    def _splat(self, scalar: Value) -> Value:
        blank = ir.VectorType(scalar.type, LANES)(ir.Undefined)
        one = self.b.insert_element(blank, scalar, _I32(0))
        return self.b.shuffle_vector(one, blank, ir.VectorType(_I32, LANES)(0))

    def _call(self, name: str, result: ir.Type, *args: Value) -> Value:
        kind = ir.FunctionType(result, [argument.type for argument in args])
        return self.b.call(cgutils.get_or_insert_function(self.b.module, kind, name), args)
