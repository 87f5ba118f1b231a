"""How kernels are compiled and cached, and the machine operations that Numba does not offer."""

import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba.core import config, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.types.containers import UniTuple
from numba.extending import intrinsic
from numpy.typing import NDArray

from fast.kernels.disk_cache import cache_of

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Numba's cache notices changes to a kernel's own file only, not to the files it calls into.
_SOURCES = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))
# Division by zero must give inf and not an exception, or no loop with a division vectorises.
_COMMON = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Dispatcher(CPUDispatcher):
    """Compiles even under NUMBA_DISABLE_JIT: a fused multiply-add has no meaning in Python."""

    def compile(self, signature: Any) -> Any:
        with global_compiler_lock:
            disabled, config.DISABLE_JIT = config.DISABLE_JIT, 0  # type: ignore[attr-defined]
            try:
                return super().compile(signature)
            finally:
                config.DISABLE_JIT = disabled  # type: ignore[attr-defined]


def _dispatcher(function: Callable[..., Any], **options: Any) -> Any:
    # Numba's rewrites fuse array expressions, which kernels do not use, and cost compile time.
    return _Dispatcher(function, targetoptions={**_COMMON, "no_rewrites": True, **options})


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep it on disk."""
    function.__qualname__ += f"_{_SOURCES:08x}"
    dispatcher = _dispatcher(function)
    dispatcher._cache = cache_of(function)
    return cast(_Function, dispatcher)


def compiled(function: _Function) -> _Function:
    """Compile a function that kernels call."""
    return cast(_Function, _dispatcher(function))


def pruned(function: _Function) -> _Function:
    """As `compiled`, but code behind `if argument is None` is dropped before it is compiled."""
    return cast(_Function, _dispatcher(function, no_rewrites=False))


def inlined(function: _Function) -> _Function:
    """Compile a function into its callers, so that their loops can be vectorised."""
    return cast(_Function, _dispatcher(function, forceinline=True))


@intrinsic
def fma(_context: Any, x: Any, y: Any, z: Any) -> Any:
    """x·y + z with one rounding."""
    real = types.float64
    return real(real, real, real), lambda _, builder, __, values: builder.fma(*values)


@intrinsic
def power_of_two(_context: Any, exponent: Any) -> Any:
    """2**exponent, for a whole number from −1022 to 1023 held in a double."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        word, real = context.get_value_type(types.int64), context.get_value_type(types.float64)
        # Adding 2**52 moves the biased exponent into the lowest bits.
        low_bits = builder.bitcast(builder.fadd(values[0], real(2.0**52 + 1023)), word)
        return builder.bitcast(builder.shl(low_bits, word(52)), real)

    return types.float64(types.float64), generate


@intrinsic
def polynomial(_context: Any, x: Any, coefficients: Any) -> Any:
    """Horner's rule, unrolled, for a tuple of coefficients that starts with the constant term."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        terms = [builder.extract_value(values[1], n) for n in range(coefficients.count)]
        total = terms.pop()
        for term in reversed(terms):
            total = builder.fma(total, values[0], term)
        return total

    return types.float64(types.float64, coefficients), generate


@intrinsic
def remainder(_context: Any, linear: Any, constant: Any, coefficients: Any) -> Any:
    """(h, l) such that the polynomial is h·z + l where z² = linear·z + constant. It is unrolled."""
    real = types.float64

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        terms = [builder.extract_value(values[2], n) for n in range(coefficients.count)]
        high, low = terms.pop(), terms.pop()
        for term in reversed(terms):
            high, low = builder.fma(values[0], high, low), builder.fma(values[1], high, term)
        return context.make_tuple(builder, signature.return_type, (high, low))

    pair: Any = UniTuple(real, 2)
    return pair(real, real, coefficients), generate


# Reordering a sum lets it vectorise. No other kernel has a fast-math flag of any kind.
@partial(_dispatcher, fastmath={"reassoc"})
def unordered_sum(values: Floats) -> float:
    total = 0.0
    for n in range(values.size):
        total += values[n]
    return total


@compiled
def count_below(ascending: NDArray[Any], limit: float) -> int:
    """np.searchsorted, whose own Numba version takes seconds to compile."""
    low, high = 0, ascending.size
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if ascending[middle] < limit else (low, middle)
    return low
