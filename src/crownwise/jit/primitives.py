"""Operations that have two bodies: Python's, and one that writes LLVM's instructions."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

F = TypeVar("F", bound=Callable[..., Any])


def primitive(define: Callable[..., Any]) -> Callable[[F], F]:
    """`define` takes the arguments' types, and returns a signature and its lowering, or None if they do not fit."""

    def register(function: F) -> F:
        class Template(AbstractTemplate):
            key = function

            def generic(self, arguments: tuple[Any, ...], keywords: Any) -> Any:
                defined = define(*map(types.unliteral, arguments))
                return defined and defined[0]

        def lower(context: Any, builder: Any, call: Any, values: Any) -> Any:
            return define(*call.args)[1](context, builder, call, values)

        infer_global(function, types.Function(Template))
        lower_builtin(function, types.VarArg(types.Any))(lower)
        return function

    return register
