"""Optimises a kernel and makes its machine code once, as a whole.

numba would do both for every helper, with all its callees linked in, though only the copy within
the entry is ever run. This leans on numba's internals, so where they differ it stands aside, and
the kernels compile in the usual way. Only an entry can call a helper.
"""

from graphlib import TopologicalSorter
from typing import Any

from numba.core import codegen, compiler

_LIBRARY = getattr(codegen, "JITCodeLibrary", object)
_USED = ("_optimize_final_module", "_linking_libraries", "_final_module", "_finalized", "_codegen")
# numba's passes for what no kernel has: closures, array expressions and `with`.
_NEEDLESS = ("InlineClosureLikes", "NopythonRewrites", "WithLifting")


class _NoEnvironment:
    """A code generator that looks up no address in code that was never made."""

    def __init__(self, generator: Any) -> None:
        self._generator = generator

    def __getattr__(self, name: str) -> Any:
        return getattr(self._generator, name)

    def set_env(self, *_: Any) -> None:
        pass


class _HelperLibrary(_LIBRARY):  # type: ignore[valid-type, misc]
    def __init__(self, generator: Any, name: str) -> None:
        super().__init__(generator, name)
        self._codegen = _NoEnvironment(generator)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _EntryLibrary(_LIBRARY):  # type: ignore[valid-type, misc]
    _linking_libraries: list[Any]

    def finalize(self) -> None:
        callees, pending = {}, list(self._linking_libraries)
        while pending:
            if (library := pending.pop()) not in callees:
                is_helper = isinstance(library, _HelperLibrary)
                callees[library] = library._linking_libraries if is_helper else []
                pending += callees[library]
        # A function is linked in only once something calls it.
        self._linking_libraries = list(TopologicalSorter(callees).static_order())[::-1]
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr" and not function.is_declaration:
                function.linkage = "internal"
        # numba's own first pass only prepares for pruning reference counts, and there are none.
        # The highest level takes longer to make, and is no faster on event-driven code.
        passes, builder = self._codegen._module_pass_manager(opt=2)
        passes.run(self._final_module, builder)


def _compiler(kind: type) -> type:
    class Compiler(compiler.Compiler):
        def define_pipelines(self) -> Any:
            pipelines = super().define_pipelines()
            for pipeline in pipelines:
                pipeline.passes = [p for p in pipeline.passes if p[0].__name__ not in _NEEDLESS]
            return pipelines

        def compile_extra(self, function: Any) -> Any:
            generator = self.state.targetctx.codegen()
            usual = generator.create_library(function.__qualname__)
            is_known = type(usual) is _LIBRARY and hasattr(generator, "_module_pass_manager")
            if is_known and all(hasattr(usual, name) for name in _USED):
                self.state.library = kind(generator, function.__qualname__)
                self.state.library.enable_object_caching()
            return super().compile_extra(function)

    return Compiler


HelperCompiler, EntryCompiler = _compiler(_HelperLibrary), _compiler(_EntryLibrary)
