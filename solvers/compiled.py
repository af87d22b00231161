"""Hot loops, compiled by numba on first use and kept on disk."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, codegen, compiler, types

Function = TypeVar("Function", bound=Callable[..., object])


@cache
def _digest(folder: Path) -> str:
    paths = sorted({*folder.glob("*.py"), *Path(__file__).parent.glob("rules/*.py")})
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


class _WholeFolder:
    """numba would keep a kernel whose own file is unchanged, even if one next door or a rule has changed."""

    _py_file: str

    def get_source_stamp(self) -> str:
        return _digest(Path(self._py_file).parent)


_LOCATORS = "UserProvidedCacheLocator", "InTreeCacheLocator", "UserWideCacheLocator"
globals().update({name: type(name, (_WholeFolder, getattr(caching, name)), {}) for name in _LOCATORS})


class _OnlyLinked(codegen.JITCodeLibrary):
    """numba would optimize and assemble each function with all that it calls, and then again in each of its callers."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()  # type: ignore[no-untyped-call]
        return 0

    @property
    def codegen(self) -> Any:
        """With no machine code, there is nowhere to put the function's environment."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class _PartOfAKernel(compiler.Compiler):
    def define_pipelines(self) -> Any:
        self.state.library = _OnlyLinked(self.state.targetctx.codegen(), "part")  # type: ignore[no-untyped-call]
        return super().define_pipelines()  # type: ignore[no-untyped-call]


def _compiled(function: Function, **options: object) -> Function:
    vars(numba.config)["CACHE_LOCATOR_CLASSES"] = ",".join(f"{__name__}.{name}" for name in _LOCATORS)
    settings: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False, **options}
    dispatcher: Any = numba.njit(**settings)(function)
    # numba would compile a function once more for each constant that it is called with.
    template, general = dispatcher.get_call_template, cast(Any, types.unliteral)
    dispatcher.get_call_template = lambda given, named: template(list(map(general, given)), named)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Called from Python. It works in the arrays that it is given: without allocation it compiles and runs faster."""
    return _compiled(function, cache=True, nogil=True)


def inlined(function: Function) -> Function:
    """Called only from kernels, and so often that passing it the tables would take longer than its work."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True, pipeline_class=_PartOfAKernel)


def inner(function: Function) -> Function:
    """Called only from kernels."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=False, pipeline_class=_PartOfAKernel)
