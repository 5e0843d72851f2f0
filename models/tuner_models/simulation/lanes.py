"""Eight numbers at a time, for compiled code only.

A loop over the items of a batch is too short for the compiler to vectorise, and the processor
cannot guess where it ends. Whole lanes avoid both. They are LLVM's vectors, which it splits to suit
any processor. Lanes can be added, subtracted and multiplied, and a plain number stands for eight
of itself. Nothing is checked: an array needs `LANES` entries from the place that is named.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

LANES = 8
_VECTOR, _INDEX = ir.VectorType(ir.DoubleType(), LANES), ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = _Lanes()
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _vectors(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    def spread(kind: Any, value: Any) -> Any:
        number = context.cast(builder, value, kind, types.float64)
        first = builder.insert_element(_VECTOR(None), number, _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)(None))

    pairs = zip(kinds, values, strict=True)
    return [value if kind == _LANES else spread(kind, value) for kind, value in pairs]


def _on_vectors(emit: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, signature, values: emit(
        builder, *_vectors(context, builder, signature.args, values)
    )


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Of an entry of a contiguous array, counted through all its rows."""
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


def _holds_lanes(array: Any) -> bool:
    return bool(array.dtype == types.float64 and array.layout == "C")


@intrinsic
def load(_: Any, array: Any, place: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return (_LANES(array, types.intp), emit) if _holds_lanes(array) else None


@intrinsic
def store(_: Any, array: Any, place: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return (types.void(array, types.intp, _LANES), emit) if _holds_lanes(array) else None


@intrinsic
def numbered(_: Any) -> Any:
    """0, 1, 2, ..."""
    return _LANES(), lambda *_: _VECTOR([float(lane) for lane in range(LANES)])


@intrinsic
def where_above(_: Any, value: Any, limit: Any, above: Any, otherwise: Any) -> Any:
    def emit(builder: Any, value: Any, limit: Any, above: Any, otherwise: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", value, limit), above, otherwise)

    return _LANES(value, limit, above, otherwise), _on_vectors(emit)


@intrinsic
def count_up_to(_: Any, lanes: Any, limit: Any) -> Any:
    def emit(builder: Any, lanes: Any, limit: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<=", lanes, limit), ir.IntType(LANES))
        return builder.ctpop(builder.zext(bits, ir.IntType(64)))

    return types.int64(lanes, limit), _on_vectors(emit)


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    def emit(builder: Any, lanes: Any) -> Any:
        result = ir.DoubleType()(0.0)
        for lane in range(LANES):
            result = builder.fadd(result, builder.extract_element(lanes, _INDEX(lane)))
        return result

    return types.float64(lanes), _on_vectors(emit)


@intrinsic
def foreseeable(_: Any, condition: Any) -> Any:
    """A condition that is seldom true, or the same all through a loop.

    The compiler then keeps a branch, which costs nothing when it is guessed right. Otherwise it
    works out both sides and selects one, and all that follows has to wait for the condition.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        flag = values[0].type
        hint = builder.module.declare_intrinsic(
            "llvm.expect", [flag], ir.FunctionType(flag, [flag] * 2)
        )
        return builder.call(hint, [values[0], flag(0)])

    return types.boolean(types.boolean), emit


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def lanewise(_: Any, left: Any, right: Any) -> Any:
        return _LANES(left, right), _on_vectors(getattr(ir.IRBuilder, instruction))

    # Numba wants the two signatures alike, and a lambda takes no annotations.
    overload(operation)(
        lambda left, right: (
            (lambda left, right: lanewise(left, right)) if _LANES in (left, right) else None
        )
    )


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
