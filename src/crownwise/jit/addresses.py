"""Where an array's elements lie, for code that writes LLVM's instructions."""

from typing import Any

from numba.core import cgutils, types


def is_row_of_floats(kind: Any) -> bool:
    return isinstance(kind, types.Array) and (kind.dtype, kind.ndim, kind.layout) == (types.float64, 1, "C")


def element_address(context: Any, builder: Any, kind: Any, array: Any, first: Any, count: int) -> Any:
    """Of element `first`. Where bounds are checked, it raises IndexError unless there are `count` from there on."""
    model = context.data_model_manager[kind]
    if context.enable_boundscheck:
        end, size = builder.add(first, first.type(count)), model.get(builder, array, "nitems")
        outside = builder.or_(
            builder.icmp_signed("<", first, first.type(0)), builder.icmp_signed(">", end, size)
        )
        with cgutils.if_unlikely(builder, outside):
            context.call_conv.return_user_exc(builder, IndexError, ("an index is out of bounds",))
    return builder.gep(model.get(builder, array, "data"), [first], inbounds=True)
