"""exp, log, sqrt and arctan for single numbers and for lanes, inline and without branches.

They agree with the C library to about 1e-14. exp saturates beyond ±700, and log of anything but a
positive number is NaN.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import types

from crownwise.jit.compiler import formula
from crownwise.jit.lane_types import LANES, VECTOR, WIDTH, call_llvm, widen
from crownwise.jit.primitives import primitive

_LN2_HIGH, _LN2_LOW = 0.693147180369123816490, 1.90821492927058770002e-10
_SATURATION = 700.0
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
_ONE_BITS = 0x3FF0000000000000
_TWO_TO_52_BITS = 0x4330000000000000


def _constants(like: Any) -> tuple[Any, Callable[[float], Any], Callable[[int], Any]]:
    """The integer type as wide as `like`, and makers of float and integer constants."""
    if like.type != VECTOR:
        return ir.IntType(64), like.type, ir.IntType(64)
    integers = ir.VectorType(ir.IntType(64), WIDTH)
    return integers, lambda x: VECTOR([x] * WIDTH), lambda n: integers([n] * WIDTH)


def _polynomial(builder: Any, x: Any, terms: list[Any]) -> Any:
    """Estrin's scheme, whose chain of dependent operations is short."""
    while len(terms) > 1:
        pairs = [
            call_llvm(builder, "fmuladd", terms[k + 1], x, terms[k]) for k in range(0, len(terms) - 1, 2)
        ]
        terms = pairs + terms[2 * len(pairs) :]
        x = builder.fmul(x, x)
    return terms[0]


def _emit_exp(builder: Any, x: Any) -> Any:
    integers, real, whole = _constants(x)
    for symbol, bound in (("<", -_SATURATION), (">", _SATURATION)):
        x = builder.select(builder.fcmp_ordered(symbol, x, real(bound)), real(bound), x)
    shifted = call_llvm(builder, "fmuladd", x, real(1.0 / math.log(2.0)), real(_ROUNDER))
    twos = builder.fsub(shifted, real(_ROUNDER))
    for part in (_LN2_HIGH, _LN2_LOW):
        x = call_llvm(builder, "fmuladd", twos, real(-part), x)
    scale = builder.add(builder.shl(builder.bitcast(shifted, integers), whole(52)), whole(_ONE_BITS))
    series = _polynomial(builder, x, [real(1.0 / math.factorial(k)) for k in range(12)])
    return builder.fmul(series, builder.bitcast(scale, x.type))


def _emit_log(builder: Any, x: Any) -> Any:
    integers, real, whole = _constants(x)
    # Split x into a power of two and a mantissa between sqrt(1/2) and sqrt(2).
    bits = builder.add(builder.bitcast(x, integers), whole(_ONE_BITS - _SQRT_HALF_BITS))
    exponent = builder.bitcast(builder.or_(builder.lshr(bits, whole(52)), whole(_TWO_TO_52_BITS)), x.type)
    twos = builder.fsub(exponent, real(2.0**52 + 1023.0))
    mantissa = builder.bitcast(
        builder.add(builder.and_(bits, whole(2**52 - 1)), whole(_SQRT_HALF_BITS)), x.type
    )
    s = builder.fdiv(builder.fsub(mantissa, real(1.0)), builder.fadd(mantissa, real(1.0)))
    series = _polynomial(builder, builder.fmul(s, s), [real(2.0 / (2 * k + 1)) for k in range(9)])
    result = call_llvm(builder, "fmuladd", s, series, builder.fmul(twos, real(math.log(2.0))))
    return builder.select(builder.fcmp_ordered(">", x, real(0.0)), result, real(math.nan))


def _elementwise(emit: Callable[[Any, Any], Any]) -> Callable[[Any], Any]:
    def elementary(x: Any) -> Any:
        kind = LANES if x == LANES else types.float64
        return kind(x), lambda context, builder, call, values: emit(
            builder, widen(context, builder, values[0], x, kind)
        )

    return elementary


@primitive(_elementwise(_emit_exp))
def exp(x: float) -> float:
    return np.float64(math.exp(min(max(x, -_SATURATION), _SATURATION)))


@primitive(_elementwise(_emit_log))
def log(x: float) -> float:
    return np.float64(math.log(x) if x > 0.0 else math.nan)


@primitive(_elementwise(lambda builder, x: call_llvm(builder, "sqrt", x)))
def sqrt(x: float) -> float:
    return np.float64(math.sqrt(x) if x >= 0.0 else math.nan)


@primitive(_elementwise(lambda builder, x: call_llvm(builder, "floor", x)))
def floor(x: float) -> float:
    return np.floor(x)


@formula
def power(base: float, exponent: float) -> float:
    """`base ** exponent` for a positive base."""
    return exp(exponent * log(base))


@formula
def arctan(x: float) -> float:
    for _ in range(3):  # each pass halves the angle
        x = x / (1.0 + sqrt(1.0 + x * x))
    square = x * x
    series = 0.0 * square
    for k in range(17, 0, -2):
        series = 1.0 / k - square * series
    return 8.0 * x * series


@formula
def clip(value: float, lowest: float, highest: float) -> float:
    return min(max(value, lowest), highest)
