"""Explicit SIMD that reads like scalar code.

    for i in blocks(count):
        area[i] = where(leafy[i] > 0.0, 2.0 * mass[i], 0.0)

Each `i` stands for eight neighbours, so the loop is vectorised by construction. Arithmetic, comparisons,
`min`, `max` and `abs` work on lanes; `where` takes the place of `if`. The last block runs past `count`,
so arrays are padded to a multiple of eight with harmless values. In plain Python a block is one element.
"""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types

from crownwise.jit.addresses import element_address
from crownwise.jit.compiler import formula
from crownwise.jit.lane_types import BLOCK, BLOCKS, INDEX, LANES, MASK, VECTOR, WIDTH, Gathered, widen
from crownwise.jit.primitives import primitive

R = TypeVar("R")


def _blocks(count: Any) -> Any:
    def lower(context: Any, builder: Any, call: Any, values: Any) -> Any:
        iterator = context.make_helper(builder, BLOCKS)
        iterator.next = cgutils.alloca_once_value(builder, ir.IntType(64)(0))
        iterator.stop = values[0]
        return iterator._getvalue()

    return BLOCKS(types.int64), lower


def _splat(value: Any) -> Any:
    return LANES(value), lambda context, builder, call, values: widen(context, builder, values[0], value)


def _lane_numbers(block: Any) -> Any:
    def lower(context: Any, builder: Any, call: Any, values: Any) -> Any:
        first = widen(context, builder, values[0], types.int64)
        return builder.fadd(first, VECTOR([float(lane) for lane in range(WIDTH)]))

    return LANES(block), lower


def _where(condition: Any, chosen: Any, otherwise: Any) -> Any:
    result = LANES if condition == MASK or LANES in (chosen, otherwise) else types.float64

    def lower(context: Any, builder: Any, call: Any, values: Any) -> Any:
        options = (widen(context, builder, values[k], call.args[k], result) for k in (1, 2))
        return builder.select(values[0], *options)

    return result(condition, chosen, otherwise), lower


def _total(lanes: Any) -> Any:
    def lower(context: Any, builder: Any, call: Any, values: Any) -> Any:
        value, width = values[0], WIDTH // 2
        while width:
            halves = (ir.VectorType(INDEX, width)(list(range(k, k + width))) for k in (0, width))
            value = builder.fadd(*(builder.shuffle_vector(value, value, half) for half in halves))
            width //= 2
        return builder.extract_element(value, INDEX(0))

    return (types.float64(LANES), lower) if lanes == LANES else None


def _any_lane(mask: Any) -> Any:
    def lower(context: Any, builder: Any, call: Any, values: Any) -> Any:
        bits = ir.IntType(WIDTH)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    if mask == types.boolean:
        return types.boolean(mask), lambda context, builder, call, values: values[0]
    return (types.boolean(MASK), lower) if mask == MASK else None


@primitive(_blocks)
def blocks(count: int) -> Iterable[int]:
    """The blocks that cover `count` elements."""
    return range(count)


@primitive(_splat)
def splat(value: float) -> float:
    """One number in every lane; the start of a running sum."""
    return np.float64(value)


@primitive(_lane_numbers)
def lane_numbers(block: int) -> float:
    """The index that each lane of a block stands for."""
    return np.float64(block)


@primitive(_where)
def where(condition: Any, chosen: float, otherwise: float) -> float:
    """`chosen` where the condition holds, `otherwise` elsewhere. Both are always evaluated."""
    return np.float64(chosen if condition else otherwise)


@primitive(_total)
def total(lanes: float) -> float:
    """The sum across lanes, in a fixed order."""
    return lanes


@primitive(_any_lane)
def any_lane(mask: Any) -> bool:
    """Whether a comparison holds in any lane."""
    return bool(mask)


@formula
def pick(table: Any, count: int, index: float) -> float:
    """`table[index]` in each lane. For the few layers or types of a patch this beats a gather."""
    picked = splat(0.0)
    for k in range(count):
        picked = where(index == k, table[k], picked)
    return picked


@formula
def sum_where(values: Any, groups: Any, group: int, count: int) -> float:
    """The sum of the values that belong to one group."""
    running = splat(0.0)
    for i in blocks(count):
        running += where(groups[i] == group, values[i], 0.0)
    return total(running)


@formula
def dot(left: Any, right: Any, count: int) -> float:
    """The sum of products over the blocks that cover `count` elements."""
    running = splat(0.0)
    for i in blocks(count):
        running += left[i] * right[i]
    return total(running)


def _gather(records: Any, index: Any) -> Any:
    return (Gathered(records.dtype)(records, index), _lower_gather) if index == LANES else None


def _lower_gather(context: Any, builder: Any, call: Any, values: Any) -> Any:
    gathered = context.make_helper(builder, call.return_type)
    records = context.make_array(call.args[0])(context, builder, values[0])
    for lane in range(WIDTH if context.enable_boundscheck else 0):
        index = builder.fptosi(builder.extract_element(values[1], INDEX(lane)), cgutils.intp_t)
        element_address(context, builder, call.args[0], values[0], index, 1)
    gathered.data = builder.bitcast(records.data, gathered.data.type)
    gathered.index = values[1]
    return gathered._getvalue()


@primitive(_gather)
def gather(records: Sequence[R], index: float) -> R:
    """The records at the indices in the lanes. Reading a float field gives that field in each lane."""
    return records[int(index)]


def _take(array: Any, indices: Any, block: Any) -> Any:
    def lower(context: Any, builder: Any, call: Any, values: Any) -> Any:
        first, taken = (
            element_address(context, builder, indices, values[1], values[2], WIDTH),
            VECTOR(ir.Undefined),
        )
        for lane in map(INDEX, range(WIDTH)):
            index = builder.load(builder.gep(first, [lane]))
            number = builder.load(element_address(context, builder, array, values[0], index, 1))
            taken = builder.insert_element(taken, number, lane)
        return taken

    return (LANES(array, indices, block), lower) if block == BLOCK else None


@primitive(_take)
def take(array: Any, indices: Any, block: int) -> float:
    """`array[indices[i]]` for each `i` of a block."""
    return array[indices[block]]


def _take_four(array: Any, index: Any) -> Any:
    def lower(context: Any, builder: Any, call: Any, values: Any) -> Any:
        four = ir.VectorType(ir.DoubleType(), 4)

        def row(position: Any) -> Any:
            first = element_address(
                context, builder, array, values[0], builder.sext(position, cgutils.intp_t), 4
            )
            return builder.load(builder.bitcast(first, four.as_pointer()), align=8)

        def shuffled(left: Any, right: Any, order: range) -> Any:
            return builder.shuffle_vector(left, right, ir.VectorType(INDEX, len(order))(list(order)))

        if index != LANES:
            alone = row(builder.fptosi(values[1], INDEX))
            columns = [builder.extract_element(alone, INDEX(k)) for k in range(4)]
        else:
            indices = builder.fptosi(values[1], ir.VectorType(INDEX, WIDTH))
            rows = [row(builder.extract_element(indices, INDEX(lane))) for lane in range(WIDTH)]
            while len(rows) > 2:
                rows = [
                    shuffled(rows[k], rows[k + 1], range(2 * rows[k].type.count))
                    for k in range(0, len(rows), 2)
                ]
            columns = [shuffled(rows[0], rows[1], range(k, 4 * WIDTH, 4)) for k in range(4)]
        return context.make_tuple(builder, call.return_type, columns)

    return types.UniTuple(index, 4)(array, index), lower


@primitive(_take_four)
def take_four(array: Any, index: float) -> tuple[float, float, float, float]:
    """`array[index]` and the next three, in each lane. That is much faster than four gathers."""
    first = int(index)
    return array[first], array[first + 1], array[first + 2], array[first + 3]
