"""The alternative schemes of a process, declared beside their functions. The config's choices follow from them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from crownwise.jit.compiler import formula


class Schemes:
    """Given as names, or as functions by name. In a kernel a scheme is its code, which is its place here."""

    def __init__(
        self, meaning: str, default: str, schemes: Sequence[str] | Mapping[str, Callable[..., Any]]
    ) -> None:
        self.meaning, self.default, self.names = meaning, default, tuple(schemes)
        self._functions = list(schemes.values()) if isinstance(schemes, Mapping) else []

    def code(self, name: str) -> int:
        return self.names.index(name)

    def dispatcher(self) -> Callable[..., Any]:
        """A formula that takes a code, and then the arguments that the schemes' functions share."""
        *earlier, last = self._functions
        chosen = _always(last)
        for code in reversed(range(len(earlier))):
            chosen = _either(code, earlier[code], chosen)
        return chosen


def _always(function: Callable[..., Any]) -> Callable[..., Any]:
    @formula
    def last_scheme(scheme: int, *arguments: Any) -> Any:
        return function(*arguments)

    return last_scheme


def _either(code: int, function: Callable[..., Any], others: Callable[..., Any]) -> Callable[..., Any]:
    @formula
    def by_scheme(scheme: int, *arguments: Any) -> Any:
        return function(*arguments) if scheme == code else others(scheme, *arguments)

    return by_scheme
