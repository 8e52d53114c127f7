"""A Numba vector type that holds one value for each of several cases, so that one instruction advances them all.

Each position in the vector is a lane. Code that uses the type looks like scalar code, with `where` in place of `if`. No
arithmetic mixes lanes, so the result of a case cannot depend on the other cases. LLVM compiles the vectors to the SIMD
instructions that the CPU has: AVX-512, AVX2, SSE or NEON.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import binding, ir
from numba import config, njit, types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

FEATURES = binding.get_host_cpu_features().flatten() if config.CPU_FEATURES is None else config.CPU_FEATURES
# A vector that is wider than a register would spill to memory.
LANES = 16 if "+avx512f" in FEATURES and config.ENABLE_AVX else 8
Lanes: TypeAlias = Any  # The real type exists only in compiled code.
FUSE = ("contract",)
_ELEMENTS = {types.float32: ir.FloatType(), types.float64: ir.DoubleType(), types.boolean: ir.IntType(1)}
_WORDS = ir.VectorType(ir.IntType(32), LANES)

# Kernels allocate no memory, so they need no reference counting.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
kernel: Callable[[Any], Any] = njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)


class LanesType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"lanes({dtype})")


def _vector(kind: LanesType) -> Any:
    return ir.VectorType(_ELEMENTS[kind.dtype], LANES)


@register_model(LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, _vector(kind))


SINGLE, DOUBLE, MASK = LanesType(types.float32), LanesType(types.float64), LanesType(types.boolean)


def _common(*kinds: Any) -> LanesType | None:
    """Return the lane type of the operands, or None unless there is exactly one.

    Single and double precision therefore never mix without an explicit conversion.
    """
    found = {kind for kind in kinds if isinstance(kind, LanesType)}
    return found.pop() if len(found) == 1 else None


def _broadcast(context: Any, builder: Any, value: Any, source: Any, target: LanesType) -> Any:
    if source == target:
        return value
    scalar = context.cast(builder, value, source, target.dtype)
    first = builder.insert_element(_vector(target)(ir.Undefined), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _WORDS(None))


def _binary(function: Any, emit: Callable[[Any, Any, Any], Any], result: LanesType | None = None) -> None:
    """Define the binary operator `function` on lanes. Either operand may be a plain number."""

    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        kind = _common(a, b)
        assert kind is not None

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            operands = zip(values, signature.args, strict=True)
            return emit(builder, *(_broadcast(context, builder, *operand, kind) for operand in operands))

        return (result or kind)(a, b), generate

    @overload(function, jit_options={"forceinline": True, "_nrt": False})
    def choose(a, b):  # type: ignore[no-untyped-def]  # Numba compares annotations with the lambda's
        return (lambda a, b: apply(a, b)) if _common(a, b) else None


def _call(name: str) -> Callable[[Any, Any], Any]:
    def emit(builder: Any, value: Any) -> Any:
        suffix = f"v{LANES}{value.type.element.intrinsic_name}"
        shape = ir.FunctionType(value.type, [value.type])
        return builder.call(cgutils.get_or_insert_function(builder.module, shape, f"llvm.{name}.{suffix}"), [value])

    return emit


def _unary(emit: Callable[[Any, Any], Any], result: Any = None) -> Any:
    @intrinsic
    def apply(_: Any, a: Any) -> Any:
        return (result or a)(a), lambda context, builder, signature, values: emit(builder, values[0])

    return apply


_binary(operator.add, lambda builder, a, b: builder.fadd(a, b, flags=FUSE))
_binary(operator.sub, lambda builder, a, b: builder.fsub(a, b, flags=FUSE))
_binary(operator.mul, lambda builder, a, b: builder.fmul(a, b, flags=FUSE))
_binary(operator.truediv, lambda builder, a, b: builder.fdiv(a, b))
_binary(operator.lt, lambda builder, a, b: builder.fcmp_ordered("<", a, b), MASK)
_binary(operator.gt, lambda builder, a, b: builder.fcmp_ordered(">", a, b), MASK)
_binary(operator.and_, lambda builder, a, b: builder.and_(a, b))
_binary(operator.or_, lambda builder, a, b: builder.or_(a, b))


def _resize(target: LanesType, convert: str) -> Any:
    return _unary(lambda builder, a: getattr(builder, convert)(a, _vector(target)), target)


def _power_of_two(builder: Any, whole: Any) -> Any:
    biased = builder.add(builder.fptosi(whole, _WORDS), _WORDS([127] * LANES))
    return builder.bitcast(builder.shl(biased, _WORDS([23] * LANES)), whole.type)


def _exponent(builder: Any, value: Any) -> Any:
    biased = builder.lshr(builder.bitcast(value, _WORDS), _WORDS([23] * LANES))
    return builder.sitofp(builder.sub(biased, _WORDS([127] * LANES)), value.type)


def _mantissa(builder: Any, value: Any) -> Any:
    fraction = builder.and_(builder.bitcast(value, _WORDS), _WORDS([0x007FFFFF] * LANES))
    return builder.bitcast(builder.or_(fraction, _WORDS([0x3F800000] * LANES)), value.type)


magnitude, nearest, root = _unary(_call("fabs")), _unary(_call("rint")), _unary(_call("sqrt"))
any_lane = _unary(
    lambda builder, mask: builder.icmp_unsigned("!=", builder.bitcast(mask, ir.IntType(LANES)), ir.IntType(LANES)(0)),
    types.boolean,
)
single, double = _resize(SINGLE, "fptrunc"), _resize(DOUBLE, "fpext")
# For a positive single-precision number, x = mantissa(x) * power_of_two(exponent(x)), with the mantissa in [1, 2).
power_of_two, exponent, mantissa = _unary(_power_of_two), _unary(_exponent), _unary(_mantissa)


@intrinsic
def where(_: Any, mask: Any, a: Any, b: Any) -> Any:
    """Return `a` in the lanes where `mask` is set, and `b` in the others."""
    kind = _common(a, b) or SINGLE

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choices = zip(values[1:], signature.args[1:], strict=True)
        return builder.select(values[0], *(_broadcast(context, builder, *choice, kind) for choice in choices))

    return kind(mask, a, b), generate


@intrinsic
def fill(_: Any, value: Any) -> Any:
    """Return a vector with the same single-precision number in every lane."""
    return SINGLE(value), lambda context, builder, _, values: _broadcast(context, builder, values[0], value, SINGLE)


@intrinsic
def zeros_like(_: Any, array: Any) -> Any:
    """Return a vector of zeros in the precision of an array."""
    kind = LanesType(array.dtype)
    return kind(array), lambda *_: _vector(kind)(None)


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array, index = signature.args[:2]
    data = context.make_array(array)(context, builder, values[0]).data
    rows = builder.bitcast(data, _vector(LanesType(array.dtype)).as_pointer())
    return builder.gep(rows, [context.cast(builder, values[1], index, types.intp)], inbounds=True)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Return row `index` of a C-ordered array of shape (rows, LANES)."""
    return LanesType(array.dtype)(array, index), lambda *call: call[1].load(_row(*call), align=4)


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    if value != LanesType(array.dtype):
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _row(context, builder, signature, values), align=4)

    return types.void(array, index, value), generate


@kernel
def add_to(array: Any, index: int, value: Lanes) -> None:
    store(array, index, load(array, index) + value)


@kernel
def revise(array: Any, index: int, value: Lanes) -> None:
    """Store a row in which some lanes keep their old values.

    Adding zero prevents LLVM from using the masked store of AVX2, which is slow.
    """
    store(array, index, value + 0.0)


@kernel
def larger(a: Lanes, b: Lanes) -> Lanes:
    return where(a > b, a, b)


@kernel
def smaller(a: Lanes, b: Lanes) -> Lanes:
    return where(a < b, a, b)
