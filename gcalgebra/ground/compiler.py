"""The one place where numba is set up."""

import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher
from numba.core.types import unliteral
from numba.extending import intrinsic

from gcalgebra.ground.clock import stopwatch
from gcalgebra.ground.locks import locked

# Kernels allocate nothing, so they can do without numba's reference counts, which are slow.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
_OPTIONS["no_cfunc_wrapper"] = True

# A search may leave a thread compiling, whose locks a forked process could never get.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )


def _used(function: Any, seen: set[Any]) -> Iterator[bytes]:
    """The files of a compiled function and of all that it calls, and the constants they read."""
    seen.add(function)
    with suppress(OSError):  # a function from a REPL has no file, and is not cached
        yield Path(function.__code__.co_filename).read_bytes()
    for name in function.__code__.co_names:
        value = function.__globals__.get(name)
        if isinstance(value, Dispatcher) and value.py_func not in seen:
            yield from _used(value.py_func, seen)
        elif isinstance(value, int | float | tuple):
            yield repr((name, value)).encode()


class _Cache(FunctionCache):
    """Numba's own key looks at the kernel's file alone, and would miss a changed helper."""

    def _index_key(self, sig: Any, codegen: Any) -> tuple:
        sources = b"".join([Path(__file__).read_bytes(), *_used(self._py_func, set())])
        return *super()._index_key(sig, codegen), hashlib.sha256(sources).hexdigest()


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first call, and cache beside the source or else in the user's cache folder."""
    compiled: Any = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # neither folder is writable
        compiled._cache = _Cache(function)
    load_or_compile = compiled.compile

    def in_turn(signature: Any) -> Any:
        # While one process compiles a kernel, the others wait for it and then load the result.
        with (
            global_compiler_lock,
            stopwatch.running(),
            locked(compiled._cache.cache_path, function.__name__),
            event.install_listener("numba:compile", _Announcer()),
        ):
            return load_or_compile(signature)

    compiled.compile = in_turn
    return compiled


def helper(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that only kernels call, and that is cached as part of them."""
    options: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}
    compiled: Any = numba.njit(**options)(function)
    # Or numba would compile it again for each constant that is passed to it.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: resolve(tuple(map(unliteral, args)), kws)
    return compiled


@cache
def _announce() -> None:
    print("gcalgebra: compiling kernels; this takes a few seconds, once", file=sys.stderr)


class _Announcer(event.Listener):
    def on_start(self, _: object) -> None:
        _announce()

    def on_end(self, _: object) -> None:
        pass


def _lowest_bit(_: Any, word: Any) -> Any:
    """In a kernel, the position of the lowest bit of a word that is not 0."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, True))

    return numba.int64(numba.uint64), emit


def _bit_count(_: Any, word: Any) -> Any:
    """In a kernel, the number of bits in a word."""
    return numba.int64(numba.uint64), lambda _, builder, __, arguments: builder.ctpop(arguments[0])


lowest_bit: Any = intrinsic(_lowest_bit)
bit_count: Any = intrinsic(_bit_count)
