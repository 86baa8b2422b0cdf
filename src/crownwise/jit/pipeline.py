"""A shorter way from Python to LLVM, for the little of Python that kernels use.

Like `numba_internals`, it is imported only under a numba that it has been tried on. It changes no result.
"""

import contextlib
import gc
from collections.abc import Iterator
from typing import Any

from llvmlite import ir
from numba.core import cgutils, compiler, compiler_machinery, lowering, typed_passes, types, untyped_passes

from crownwise.jit.addresses import element_address, is_row_of_floats


class _Lower(lowering.Lower):
    """numba writes dozens of instructions for `record.array[k]`, and LLVM then takes nearly all of them out."""

    def lower_expr(self, kind: Any, expression: Any) -> Any:
        if expression.op == "getattr" and isinstance(kind, types.NestedArray):
            record = self.typeof(expression.value.name)
            if isinstance(record, types.Record):
                return self._array_in(
                    self.loadvar(expression.value.name), record.offset(expression.attr), kind
                )
        return super().lower_expr(kind, expression)

    def _array_in(self, record: Any, offset: int, kind: Any) -> Any:
        model = self.context.data_model_manager[kind]
        known = {"nitems": kind.nitems, "itemsize": kind.dtype.bitwidth // 8}
        known |= {"shape": list(kind.shape), "strides": list(kind.strides)}
        struct = model.get_value_type()
        empty = struct(
            [
                ir.Constant(own, known.get(name))
                for name, own in zip(model._fields, struct.elements, strict=True)
            ]
        )
        data = cgutils.get_record_member(self.builder, record, offset, self.context.get_data_type(kind.dtype))
        return model.set(self.builder, empty, data, "data")

    def _address(self, array: Any, index: Any) -> Any:
        """Of one number in a row of floats, and otherwise None. No index counts from the end."""
        kind, index_kind = self.typeof(array.name), self.typeof(index.name)
        if not (is_row_of_floats(kind) and isinstance(index_kind, types.Integer)):
            return None
        place = self.context.cast(self.builder, self.loadvar(index.name), index_kind, types.intp)
        return element_address(self.context, self.builder, kind, self.loadvar(array.name), place, 1)

    def lower_getitem(self, kind: Any, expression: Any, array: Any, index: Any, call: Any) -> Any:
        if (address := self._address(array, index)) is None:
            return super().lower_getitem(kind, expression, array, index, call)
        return self.context.cast(self.builder, self.builder.load(address), types.float64, kind)

    def lower_setitem(self, array: Any, index: Any, value: Any, call: Any) -> Any:
        if (address := self._address(array, index)) is None:
            return super().lower_setitem(array, index, value, call)
        number = self.context.cast(
            self.builder, self.loadvar(value.name), self.typeof(value.name), types.float64
        )
        return self.builder.store(number, address)


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name, lowering_class = "crownwise_lowering", _Lower


PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.IRLegalization,
    typed_passes.AnnotateTypes,
    _Lowering,
    typed_passes.NoPythonBackend,
)


class KernelCompiler(compiler.CompilerBase):
    """Kernels have no closures, `with` blocks or array expressions, so the passes for those are left out."""

    def define_pipelines(self) -> list[Any]:
        pipeline = compiler_machinery.PassManager("kernel")
        for step in PASSES:
            pipeline.add_pass(step, step.name())
        pipeline.finalize()
        return [pipeline]


@contextlib.contextmanager
def _replaced(owner: Any, name: str, value: Any) -> Iterator[None]:
    own = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, own)


@contextlib.contextmanager
def brisk_compiler() -> Iterator[None]:
    """Spare numba work that it repeats. Enter it with the compiler's lock held, so that no other code is affected.

    It searches anew for the signature of every `a + b`, spells out every field of a record for each message that it
    might need, and makes much young garbage.
    """
    search, found, collecting = types.BaseFunction.get_call_type, {}, gc.isenabled()

    def remembered(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        key = function, context, tuple(arguments), tuple(dict(keywords).items())
        if key not in found:
            found[key] = search(function, context, arguments, keywords)
        return found[key]

    gc.disable()
    try:
        with (
            _replaced(types.BaseFunction, "get_call_type", remembered),
            _replaced(types.Record, "__repr__", lambda record: f"Record({', '.join(record.fields)})"),
        ):
            yield
    finally:
        if collecting:
            gc.enable()
