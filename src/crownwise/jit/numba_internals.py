"""Quicker starts, by way of numba's internals. It is imported only under a numba that it has been tried on.

numba optimises every function, with all that it calls, and makes machine code of it. Deep in a call tree
that work is done many times over and thrown away. A part stops at LLVM's intermediate form instead.
"""

import contextlib
import functools
from collections.abc import Callable, Mapping
from typing import Any

import llvmlite.binding
import numba
import numpy as np
from numba.core import caching, codegen, types
from numba.core.compiler_lock import global_compiler_lock

from crownwise.jit.cache import cache_folder, readable_folders, sole_compiler
from crownwise.jit.pipeline import KernelCompiler, brisk_compiler

_PLAIN = {bool: types.boolean, int: types.int64, float: types.float64}


class _Library(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Only enough to shrink them, since every caller gets a copy."""
        module.data_layout = self._codegen._data_layout
        builder = llvmlite.binding.create_pass_builder(
            self._codegen._tm, llvmlite.binding.create_pipeline_tuning_options(0)
        )
        passes = llvmlite.binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, builder)


class _PartLibrary(_Library):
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


class _PartCompiler(KernelCompiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _PartLibrary(target.codegen(), "part"), *rest)


def compile_part(function: Callable[..., Any], options: Mapping[str, Any]) -> Any:
    part = numba.njit(pipeline_class=_PartCompiler, no_cpython_wrapper=True, **options)(function)
    resolve = part.get_call_template
    # numba would compile anew for each constant that a caller passes.
    part.get_call_template = lambda given, keywords: resolve(tuple(map(types.unliteral, given)), keywords)
    return part


class _EntryLibrary(_Library):
    def _optimize_final_module(self) -> None:
        """One pass where numba makes two. Lanes are explicit, so LLVM need not look for any."""
        tuning = llvmlite.binding.create_pipeline_tuning_options(min(int(numba.config.OPT), 2))
        tuning.loop_vectorization = tuning.slp_vectorization = tuning.loop_interleaving = False
        builder = llvmlite.binding.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)

    def serialize_using_object_code(self) -> Any:
        """numba would keep the intermediate form too, and parse it at every start. It needs only the names."""
        self._ensure_finalized()
        public = [own for own in self.get_defined_functions() if own.linkage.name == "external"]
        names = "\n".join(f'define void @"{own.name}"() {{ ret void }}' for own in public)
        return (
            self.name,
            "object",
            (self._get_compiled_object(), llvmlite.binding.parse_assembly(names).as_bitcode()),
        )


class _EntryCompiler(KernelCompiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        library = _EntryLibrary(target.codegen(), "entry")
        library.enable_object_caching()
        super().__init__(typing, target, library, *rest)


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
    _impl_class = _Implementation

    def find(self, signature: Any, context: Any) -> Any:
        key = self._index_key(signature, context.codegen())
        for folder in readable_folders():
            with contextlib.suppress(OSError):
                index = caching.IndexDataCacheFile(str(folder), self._impl.filename_base, cache_folder().name)
                if (found := index.load(key)) is not None:
                    return self._impl.rebuild(context, found)
        return None

    def load_overload(self, signature: Any, context: Any) -> Any:
        """On a miss, wait for any process that is compiling it. The lock is held until this one has, too."""
        found = self.find(signature, context)
        if found is None:
            self.while_compiling.enter_context(sole_compiler(self._impl.filename_base))
            self.while_compiling.enter_context(brisk_compiler())
            found = self.find(signature, context)
        return found


@functools.cache
def record_type(dtype: np.dtype[Any]) -> Any:
    """numba takes tens of milliseconds over a large record, each time that it meets one."""
    return numba.from_dtype(dtype)


def _kind_of(value: Any) -> Any:
    """Its type, or for a plain array a dtype and a rank, which are far quicker to look up."""
    if type(value) is np.ndarray and value.flags.carray:
        return value.dtype, value.ndim
    return _PLAIN.get(type(value)) or numba.typeof(value)


def _as_type(kind: Any) -> Any:
    return _array_type(*kind) if type(kind) is tuple else kind


@functools.cache
def _array_type(dtype: np.dtype[Any], rank: int) -> Any:
    return types.Array(record_type(dtype), rank, "C")


def compile_entry_point(function: Callable[..., Any], options: Mapping[str, Any]) -> Any:
    dispatcher = numba.njit(pipeline_class=_EntryCompiler, **options)(function)
    cache = dispatcher._cache = _KernelCache(function)
    load_or_compile = dispatcher.compile

    def compile_once(signature: Any) -> Any:
        with global_compiler_lock, contextlib.ExitStack() as cache.while_compiling:
            return load_or_compile(signature)

    dispatcher.compile, dispatcher.typeof_pyval = compile_once, lambda value: _as_type(_kind_of(value))
    return dispatcher


@functools.cache
def _version(dispatcher: Any, kinds: tuple[Any, ...]) -> Any:
    signature = tuple(map(_as_type, kinds))
    known = dispatcher.overloads.get(signature)
    return known.entry_point if known else dispatcher.compile(signature)


def machine_code(dispatcher: Any, *arguments: Any) -> Any:
    """The version for arguments like these, which does not look at their types again."""
    return _version(dispatcher, tuple(map(_kind_of, arguments)))
