"""Sixteen doubles as one value, for loops too short for the compiler to vectorise by itself.

LLVM splits the value over whatever vector registers the processor has.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model

WIDTH = 16
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _Lanes()
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


@intrinsic
def load(_context: Any, array: Any, index: Any) -> Any:
    """The lanes that start at a flat index of a contiguous array. No bound is checked."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    if array.layout == "C" and array.dtype == types.float64:
        return _LANES(array, types.intp), generate
    return None


@intrinsic
def store(_context: Any, array: Any, index: Any, lanes: Any) -> Any:
    """The reverse of `load`."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=8)
        return context.get_dummy_value()

    if array.layout == "C" and array.dtype == types.float64:
        return types.void(array, types.intp, _LANES), generate
    return None


@intrinsic
def repeat(_context: Any, value: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), values[0], _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))

    return _LANES(types.float64), generate


@intrinsic
def multiply_add(_context: Any, x: Any, y: Any, z: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        fma = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fma.v{WIDTH}f64")
        return builder.call(fma, values)

    return _LANES(_LANES, _LANES, _LANES), generate


@intrinsic
def plus(_context: Any, x: Any, y: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda _, builder, __, values: builder.fadd(*values)


@intrinsic
def minus(_context: Any, x: Any, y: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda _, builder, __, values: builder.fsub(*values)


@intrinsic
def times(_context: Any, x: Any, y: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda _, builder, __, values: builder.fmul(*values)


@intrinsic
def where_equal(_context: Any, x: Any, y: Any, then: Any, otherwise: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered("==", *values[:2]), *values[2:])

    return _LANES(_LANES, _LANES, _LANES, _LANES), generate


@intrinsic
def lane(_context: Any, lanes: Any, index: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.extract_element(*values)

    return types.float64(_LANES, types.intp), generate


@intrinsic
def total(_context: Any, lanes: Any) -> Any:
    """The sum of the lanes, by halves."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        sums, half = values[0], WIDTH // 2
        while half:
            upper = ir.VectorType(_INDEX, WIDTH)([(n + half) % WIDTH for n in range(WIDTH)])
            sums, half = builder.fadd(sums, builder.shuffle_vector(sums, sums, upper)), half // 2
        return builder.extract_element(sums, _INDEX(0))

    return types.float64(_LANES), generate
