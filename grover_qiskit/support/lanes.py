"""A row of an array as one value in compiled code, so that one instruction serves many shots or many inputs.

Numba vectorises a loop only if it can prove that the arrays do not overlap. These say it outright.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANE_BITS = 4
FLOAT_LANES = 2**LANE_BITS  # a row of float32
WORD_LANES = 64  # a row of uint64
CACHE_LINE = 64  # bytes
_ALIGNMENT = 4

compiled_operation: Callable[[Any], Any] = intrinsic  # its first parameter is Numba's, and callers leave it out


class _RowType(types.Type):
    def __init__(self, is_float: bool) -> None:
        self.is_float = is_float
        super().__init__("FloatRow" if is_float else "WordRow")

    @property
    def vector(self) -> Any:
        return (
            ir.VectorType(ir.FloatType(), FLOAT_LANES) if self.is_float else ir.VectorType(ir.IntType(64), WORD_LANES)
        )


@register_model(_RowType)
class _RowModel(models.PrimitiveModel):
    def __init__(self, manager: Any, row_type: _RowType) -> None:
        super().__init__(manager, row_type, row_type.vector)


def aligned_rows(count: int, dtype: type) -> np.ndarray:
    """Return rows of zeros that start on a cache line, which halves the time to load one."""
    lanes = FLOAT_LANES if dtype is np.float32 else WORD_LANES
    spare: np.ndarray = np.zeros((count + 1) * lanes, dtype)
    skip = -spare.ctypes.data % CACHE_LINE // spare.itemsize
    return spare[skip : skip + count * lanes].reshape(count, lanes)


def _row_type(array: Any) -> _RowType:
    return _RowType(array.dtype == types.float32)


def _address(context: Any, builder: Any, array_type: Any, array: Any, row: Any) -> Any:
    vector = _row_type(array_type).vector
    data = context.make_array(array_type)(context, builder, array).data
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [row], source_etype=vector)


@compiled_operation
def load(_: Any, array: Any, row: Any) -> Any:
    """Read one row of a contiguous array."""
    row_type = _row_type(array)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=_ALIGNMENT, typ=row_type.vector)

    return row_type(array, types.int64), generate


@compiled_operation
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, array, *arguments[:2]), align=_ALIGNMENT)

    return types.void(array, types.int64, value), generate


def _crossed(builder: Any, vector: Any, place: int) -> Any:
    order = ir.Constant(ir.VectorType(ir.IntType(32), FLOAT_LANES), [lane ^ 1 << place for lane in range(FLOAT_LANES)])
    return builder.shuffle_vector(vector, vector, order)


@compiled_operation
def crossed(_: Any, row: Any, place: Any) -> Any:
    """Exchange the floats whose lane numbers differ in just this bit."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, wanted = arguments
        result = vector
        for bit in range(LANE_BITS):  # the order of a shuffle must be a constant
            is_wanted = builder.icmp_signed("==", wanted, wanted.type(bit))
            result = builder.select(is_wanted, _crossed(builder, vector, bit), result)
        return result

    return row(row, types.int64), generate


@compiled_operation
def total(_: Any, row: Any) -> Any:
    """Add up a row of floats."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (vector,) = arguments
        for bit in range(LANE_BITS):
            vector = builder.fadd(vector, _crossed(builder, vector, bit))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float32(row), generate


def _define(function: Callable[..., Any], instruction: str, **options: Any) -> None:
    @type_callable(function)
    def result_type(_: Any) -> Callable[[Any, Any], Any]:
        return lambda left, right: left if isinstance(left, _RowType) and left == right else None

    @lower_builtin(function, _RowType, _RowType)
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments, **options)


@type_callable(operator.invert)
def _inverted_type(_: Any) -> Callable[[Any], Any]:
    return lambda row: row if isinstance(row, _RowType) else None


@lower_builtin(operator.invert, _RowType)
def _inverted(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.xor(arguments[0], ir.Constant(arguments[0].type, [-1] * WORD_LANES))


_define(operator.add, "fadd", flags=["contract"])
_define(operator.sub, "fsub", flags=["contract"])
_define(operator.mul, "fmul", flags=["contract"])
_define(operator.and_, "and_")
_define(operator.or_, "or_")
_define(operator.xor, "xor")
