"""Quicker starts, by way of numba's internals. It is imported only under a numba that it has been tried on.

numba optimises every function, with all that it calls, and makes machine code of it. Deep in a call tree
that work is done many times over and thrown away. A part stops at LLVM's intermediate form instead.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numba
from numba.core import caching, codegen, compiler, types

from crownwise.jit.cache import cache_folder


class _PartLibrary(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """The entry point that links it does this, once."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> "_PartLibrary":
        return self

    def set_env(self, name: str, environment: Any) -> None:
        """Kernels hold no Python objects."""


class _PartCompiler(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _PartLibrary(target.codegen(), "part"), *rest)


def compile_part(function: Callable[..., Any], options: Mapping[str, Any]) -> Any:
    part = numba.njit(pipeline_class=_PartCompiler, no_cpython_wrapper=True, **options)(function)
    resolve = part.get_call_template
    # numba would compile anew for each constant that a caller passes.
    part.get_call_template = lambda given, keywords: resolve(tuple(map(types.unliteral, given)), keywords)
    return part


class _Locator(caching._CacheLocator):
    def __init__(self, function: Any, source_file: str) -> None:
        self._py_file = source_file

    @classmethod
    def from_function(cls, function: Any, source_file: str) -> "_Locator":
        return cls(function, source_file)

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return cache_folder().name

    def get_disambiguator(self) -> str:
        return "0"


class _Implementation(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _KernelCache(caching.FunctionCache):
    """Writes are atomic, and each entry point has one signature, so processes can start together."""

    _impl_class = _Implementation

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba would first import all that it can compile, which takes longer than the rest of a start."""
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def compile_entry_point(function: Callable[..., Any], options: Mapping[str, Any]) -> Any:
    dispatcher = numba.njit(**options)(function)
    dispatcher._cache = _KernelCache(function)
    return dispatcher
