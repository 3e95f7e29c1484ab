"""Bare pointers and vectors of four doubles, for the path kernel.

The kernel's rows are a few dozen to a few hundred numbers long. At that length the loops that LLVM
vectorises by itself spend most of their time on overlap checks and scalar tails, so the kernel pads
its rows and uses these explicit vectors instead. LLVM lowers them to whatever the processor has.
Vectors take ``+``, ``-`` and ``*``; pointers take ``[]``. Nothing here checks bounds.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Pointer = Any
Lanes = Any

# Called only from compiled code: no wrappers to build, and no reference counts to keep.
helper = njit(
    error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, no_rewrites=True, _nrt=False
)

_VECTOR = ir.VectorType(ir.DoubleType(), 4)
_LANE = [ir.IntType(32)(lane) for lane in range(4)]


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="xdlasso.Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_type: Any) -> None:
        super().__init__(manager, front_type, _VECTOR)


_lanes = _Lanes()


def _define(operation: Any, instruction: str) -> None:
    """Give vectors an operator. A product and a sum are fused where the processor can."""
    type_callable(operation)(lambda _: lambda left, right: _lanes if left == right == _lanes else None)

    @lower_builtin(operation, _Lanes, _Lanes)
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args, flags=["contract"])


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


def _vector_at(builder: Any, args: Any) -> Any:
    return builder.bitcast(builder.gep(args[0], [args[1]]), _VECTOR.as_pointer())


def _vector_of(builder: Any, numbers: Any) -> Any:
    vector = ir.Constant(_VECTOR, None)
    for lane, number in zip(_LANE, numbers, strict=True):
        vector = builder.insert_element(vector, number, lane)
    return vector


@intrinsic
def pointer(_: Any, array: Any) -> Any:
    """The first element of a C-contiguous array."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.make_array(array)(context, builder, args[0]).data

    return (types.CPointer(array.dtype)(array), build) if array.layout == "C" else None


@intrinsic
def ahead(_: Any, start: Any, offset: Any) -> Any:
    """``start[offset:]``"""
    return start(start, types.intp), lambda context, builder, signature, args: builder.gep(args[0], [args[1]])


@intrinsic
def load(_: Any, start: Any, offset: Any) -> Any:
    """``start[offset : offset + 4]``"""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_vector_at(builder, args), align=8)

    return _lanes(start, types.intp), build


@intrinsic
def store(_: Any, start: Any, offset: Any, value: Any) -> Any:
    """``start[offset : offset + 4] = value``"""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _vector_at(builder, args), align=8)
        return context.get_dummy_value()

    return types.void(start, types.intp, _lanes), build


@intrinsic
def pack(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """Four numbers as one vector."""
    return _lanes(*[types.float64] * 4), lambda context, builder, signature, args: _vector_of(builder, args)


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """One number in every lane."""
    return _lanes(types.float64), lambda context, builder, signature, args: _vector_of(builder, [args[0]] * 4)


@intrinsic
def splice(_: Any, left: Any, right: Any, count: Any) -> Any:
    """The first ``count`` lanes of ``left``, then the remaining lanes of ``right``."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        counts = _vector_of(builder, [builder.sitofp(args[2], ir.DoubleType())] * 4)
        return builder.select(builder.fcmp_ordered("<", _VECTOR([0.0, 1.0, 2.0, 3.0]), counts), *args[:2])

    return _lanes(_lanes, _lanes, types.intp), build


@intrinsic
def sign(_: Any, value: Any) -> Any:
    """+1 or −1 in each lane, by its sign bit."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shape = ir.FunctionType(_VECTOR, [_VECTOR] * 2)
        copysign = cgutils.get_or_insert_function(builder.module, shape, "llvm.copysign.v4f64")
        return builder.call(copysign, [_VECTOR([1.0] * 4), args[0]])

    return _lanes(_lanes), build


@intrinsic
def any_above(_: Any, left: Any, right: Any) -> Any:
    """Whether ``left > right`` in any lane."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", *args), ir.IntType(4))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(_lanes, _lanes), build


@intrinsic
def total(_: Any, value: Any) -> Any:
    """The sum of the lanes."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        a, b, c, d = (builder.extract_element(args[0], lane) for lane in _LANE)
        return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))

    return types.float64(_lanes), build
