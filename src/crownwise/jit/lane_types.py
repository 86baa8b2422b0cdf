"""Teaches numba the types behind `lanes`: eight numbers at once, their comparisons and their index."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global, signature
from numba.extending import infer_getattr, lower_builtin, lower_getattr_generic, models, register_model

from crownwise.jit.addresses import element_address, is_row_of_floats

WIDTH = 8
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
INDEX = ir.IntType(32)


class Lanes(types.Type):
    """WIDTH floats."""


class Mask(types.Type):
    """WIDTH truth values."""


class Block(types.Type):
    """An index that stands for WIDTH neighbouring elements."""


class Blocks(types.SimpleIteratorType):
    """The blocks that cover the first elements of an array."""


class Gathered(types.Type):
    """One record of an array for each lane."""

    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"gathered({record._code})")

    @property
    def key(self) -> Any:
        return self.record


LANES, MASK, BLOCK = Lanes("lanes"), Mask("mask"), Block("block")
BLOCKS = Blocks("blocks", BLOCK)

register_model(Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, VECTOR))
register_model(Mask)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, ir.VectorType(ir.IntType(1), WIDTH))
)
register_model(Block)(lambda manager, kind: models.PrimitiveModel(manager, kind, ir.IntType(64)))
register_model(Blocks)(
    lambda manager, kind: models.StructModel(
        manager, kind, [("next", types.EphemeralPointer(types.int64)), ("stop", types.int64)]
    )
)
register_model(Gathered)(
    lambda manager, kind: models.StructModel(
        manager, kind, [("data", types.CPointer(types.float64)), ("index", LANES)]
    )
)


def widen(context: Any, builder: Any, value: Any, kind: Any, target: Any = LANES) -> Any:
    """`value` as `target`, which is a float or lanes. A single number fills every lane."""
    if kind == target:
        return value
    value = context.cast(builder, value, kind, types.float64)
    if target != LANES:
        return value
    first = builder.insert_element(VECTOR(ir.Undefined), value, INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(INDEX, WIDTH)([0] * WIDTH))


def call_llvm(builder: Any, name: str, *arguments: Any) -> Any:
    """Call one of LLVM's floating-point intrinsics on floats or lanes."""
    kind = arguments[0].type
    suffix = f"v{WIDTH}f64" if kind == VECTOR else "f64"
    declaration = ir.FunctionType(kind, [kind] * len(arguments))
    function = cgutils.get_or_insert_function(builder.module, declaration, f"llvm.{name}.{suffix}")
    return builder.call(function, arguments)


def _define(function: Any, patterns: list[tuple[Any, ...]], result: Any, lower: Callable[..., Any]) -> None:
    class Template(AbstractTemplate):
        key = function

        def generic(self, arguments: tuple[Any, ...], keywords: Any) -> Any:
            for pattern in patterns:
                if len(pattern) == len(arguments) and all(map(isinstance, arguments, pattern)):
                    return signature(result, *map(types.unliteral, arguments))
            return None

    infer_global(function)(Template)
    for pattern in patterns:
        lower_builtin(function, *pattern)(lower)


def _binary(function: Any, result: Any, emit: Callable[[Any, Any, Any], Any]) -> None:
    def lower(context: Any, builder: Any, call: Any, values: Any) -> Any:
        left, right = (widen(context, builder, *pair) for pair in zip(values, call.args, strict=True))
        return emit(builder, left, right)

    _define(function, [(Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)], result, lower)


def _direct(function: Any, pattern: tuple[Any, ...], result: Any, emit: Callable[..., Any]) -> None:
    _define(function, [pattern], result, lambda context, builder, call, values: emit(builder, *values))


def _comparison(symbol: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, left, right: builder.fcmp_ordered(symbol, left, right)


def _address(context: Any, builder: Any, call: Any, values: Any) -> Any:
    kind = call.args[0]
    if not is_row_of_floats(kind):
        raise TypeError(f"a block indexes a contiguous 1-D float64 array, not {kind}")
    return builder.bitcast(
        element_address(context, builder, kind, values[0], values[1], WIDTH), VECTOR.as_pointer()
    )


def _load(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, call, values), align=8)


def _store(context: Any, builder: Any, call: Any, values: Any) -> Any:
    value = widen(context, builder, values[2], call.args[2])
    builder.store(value, _address(context, builder, call, values), align=8)
    return context.get_dummy_value()


@lower_builtin("iternext", Blocks)
@iternext_impl(RefType.UNTRACKED)
def _next_block(context: Any, builder: Any, call: Any, values: Any, result: Any) -> None:
    iterator = context.make_helper(builder, BLOCKS, values[0])
    start = builder.load(iterator.next)
    result.set_valid(builder.icmp_signed("<", start, iterator.stop))
    result.yield_(start)
    builder.store(builder.add(start, start.type(WIDTH)), iterator.next)


@infer_getattr
class _GatheredFields(AttributeTemplate):
    key = Gathered

    def generic_resolve(self, gathered: Gathered, name: str) -> Any:
        return LANES if gathered.record.typeof(name) == types.float64 else None


@lower_getattr_generic(Gathered)
def _gather_field(context: Any, builder: Any, kind: Gathered, value: Any, name: str) -> Any:
    gathered = context.make_helper(builder, kind, value)
    indices = builder.fptosi(gathered.index, ir.VectorType(INDEX, WIDTH))
    first = builder.gep(gathered.data, [INDEX(kind.record.offset(name) // 8)])
    result = VECTOR(ir.Undefined)
    for lane in map(INDEX, range(WIDTH)):
        position = builder.mul(builder.extract_element(indices, lane), INDEX(kind.record.size // 8))
        result = builder.insert_element(result, builder.load(builder.gep(first, [position])), lane)
    return result


for _name, _emit in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _prefix in ("", "i"):
        _binary(getattr(operator, _prefix + _name), LANES, getattr(ir.IRBuilder, _emit))
for _name, _symbol in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">="), ("eq", "==")):
    _binary(getattr(operator, _name), MASK, _comparison(_symbol))
_binary(min, LANES, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
_binary(max, LANES, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))
_direct(operator.neg, (Lanes,), LANES, ir.IRBuilder.fneg)
_direct(abs, (Lanes,), LANES, lambda builder, value: call_llvm(builder, "fabs", value))
_direct(operator.and_, (Mask, Mask), MASK, ir.IRBuilder.and_)
_direct(operator.or_, (Mask, Mask), MASK, ir.IRBuilder.or_)
_define(
    operator.add,
    [(Block, types.Integer)],
    BLOCK,
    lambda context, builder, call, values: builder.add(
        values[0], context.cast(builder, values[1], call.args[1], types.int64)
    ),
)
_define(operator.getitem, [(types.Array, Block)], LANES, _load)
_define(
    operator.setitem, [(types.Array, Block, Lanes), (types.Array, Block, types.Number)], types.none, _store
)
