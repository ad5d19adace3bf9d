"""Hands a named tuple of arrays to compiled code as one pointer.

numba would pass seven words for each array, in every call, and handling those is most of what it
then compiles. Here `sim.nodes[index].due` reads as usual, but an array is only a place in a
directory of addresses. Each field of a record is known to overlap no other, so a store to one does
not make the rest be loaded again.

An array without dimensions is a single record. An index must not be negative, and a table takes
both of its indices at once. With NUMBA_BOUNDSCHECK=1, a wrong index raises IndexError.
"""

import hashlib
import operator
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.core import cgutils, types
from numba.core.typing import templates
from numba.extending import (
    NativeValue,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

# In the directory, for each array.
_ADDRESS, _LENGTH, _WIDTH = _WORDS = range(3)
CHECKS_BOUNDS = bool(getattr(numba.config, "BOUNDSCHECK", False))
# For a function whose code is written out where it is called.
_in_place: Callable[[Any], Any] = intrinsic


class Bundle:
    """Keeps the arrays alive, so hold it for as long as a kernel runs."""

    def __init__(self, arrays: Any) -> None:
        if not all(array.flags.c_contiguous and array.flags.aligned for array in arrays):
            raise ValueError("The kernels read only contiguous, aligned arrays.")
        self._arrays = arrays
        words = [(array.ctypes.data, *array.shape, 1, 1)[: len(_WORDS)] for array in arrays]
        self._directory = np.array(words, dtype=np.intp)
        self.address = self._directory.ctypes.data
        layout = tuple((array.dtype, array.ndim) for array in arrays)
        self._numba_type_ = _bundle_type(arrays._fields, layout)


class _Pointer(types.Type):
    """Told apart by a digest of what it points to, which keeps the names in the code short."""

    def __init__(self, *contents: object) -> None:
        super().__init__(f"P{hashlib.sha256(repr(contents).encode()).hexdigest()[:12]}")


class _RecordType(_Pointer):
    def __init__(self, dtype: Any) -> None:
        self.size = dtype.itemsize
        self.fields = {n: (numba.from_dtype(kind), at) for n, (kind, at) in dtype.fields.items()}
        super().__init__(dtype.descr)


class _ArrayType(_Pointer):
    def __init__(self, dtype: Any, ndim: int) -> None:
        self.item = _RecordType(dtype) if dtype.names else numba.from_dtype(dtype)
        self.size, self.ndim = dtype.itemsize, ndim
        super().__init__(self.item.name, ndim)


class _BundleType(_Pointer):
    def __init__(self, arrays: dict[str, _ArrayType]) -> None:
        self.fields = {
            name: (array if array.ndim else array.item, 8 * len(_WORDS) * place)
            for place, (name, array) in enumerate(arrays.items())
        }
        super().__init__(arrays)


@cache
def _bundle_type(names: tuple[str, ...], layout: tuple[tuple[Any, int], ...]) -> _BundleType:
    return _BundleType({name: _ArrayType(*kind) for name, kind in zip(names, layout, strict=True)})


for _kind in (_RecordType, _ArrayType, _BundleType):
    register_model(_kind)(models.OpaqueModel)


@unbox(_BundleType)
def _unbox(_kind: Any, bundle: Any, unboxing: Any) -> Any:
    address = unboxing.pyapi.object_getattr_string(bundle, "address")
    pointer = unboxing.pyapi.long_as_voidptr(address)
    unboxing.pyapi.decref(address)
    return NativeValue(pointer)


@templates.infer_getattr
class _Attributes(templates.AttributeTemplate):
    key = _Pointer

    def generic_resolve(self, owner: Any, name: str) -> Any:  # type: ignore[override]
        return getattr(owner, "fields", {}).get(name, [None])[0]


@templates.infer_global(len)
@templates.infer_global(operator.getitem)
@templates.infer_global(operator.setitem)
class _Indexing(templates.AbstractTemplate):
    def generic(self, arguments: tuple[Any, ...], _keywords: Any) -> Any:
        array, *more = arguments
        if not isinstance(array, _ArrayType):
            return None
        index = types.intp if array.ndim == 1 else types.UniTuple(types.intp, array.ndim)
        result = (types.intp, array.item, types.none)[len(more)]
        return result(*(array, index, array.item)[: len(arguments)])


def _word(builder: Any, array: Any, which: int, kind: Any = cgutils.intp_t) -> Any:
    word = builder.load(builder.bitcast(_moved(builder, array, 8 * which), kind.as_pointer()))
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return word


def _moved(builder: Any, pointer: Any, distance: Any) -> Any:
    distance = cgutils.intp_t(distance) if isinstance(distance, int) else distance
    return builder.gep(pointer, [distance], inbounds=True)


def _access(context: Any, builder: Any, pointer: Any, kind: Any, name: str, value: Any) -> Any:
    """Loads, or stores a `value`. Accesses under two names never touch the same memory."""
    model, add = context.data_model_manager[kind], builder.module.add_metadata
    pointer = builder.bitcast(pointer, model.get_data_type().as_pointer())
    done = (
        builder.load(pointer)
        if value is None
        else builder.store(model.as_data(builder, value), pointer)
    )
    tag = add([name, add(["bundles"]), cgutils.intp_t(0)])
    done.set_metadata("tbaa", add([tag, tag, cgutils.intp_t(0)]))
    return model.from_data(builder, done) if value is None else context.get_dummy_value()


@lower_getattr_generic(_BundleType)
def _array_of(_context: Any, builder: Any, kind: Any, bundle: Any, name: str) -> Any:
    member, distance = kind.fields[name]
    array = _moved(builder, bundle, distance)
    return array if isinstance(member, _ArrayType) else _word(builder, array, _ADDRESS, array.type)


@lower_getattr_generic(_RecordType)
def _field(context: Any, builder: Any, kind: Any, record: Any, name: str, value: Any = None) -> Any:
    field, distance = kind.fields[name]
    pointer = _moved(builder, record, distance)
    return _access(context, builder, pointer, field, f"{kind.name}.{name}", value)


@lower_setattr_generic(_RecordType)
def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    kind, given = signature.args
    value = context.cast(builder, arguments[1], given, kind.fields[name][0])
    _field(context, builder, kind, arguments[0], name, value)


@lower_builtin(len, _ArrayType)
def _length(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return _word(builder, arguments[0], _LENGTH)


@lower_builtin(operator.getitem, _ArrayType, types.Any)
@lower_builtin(operator.setitem, _ArrayType, types.Any, types.Any)
def _item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind, array, index = signature.args[0], arguments[0], arguments[1]
    value = arguments[2] if len(arguments) > 2 else None
    indices = [index] if kind.ndim == 1 else cgutils.unpack_tuple(builder, index)
    for which, each in enumerate(indices if CHECKS_BOUNDS else (), _LENGTH):
        with cgutils.if_unlikely(
            builder, builder.icmp_unsigned(">=", each, _word(builder, array, which))
        ):
            context.call_conv.return_user_exc(builder, IndexError, (builder.function.name,))
    if kind.ndim == 2:
        index = builder.add(builder.mul(indices[0], _word(builder, array, _WIDTH)), indices[1])
    distance = builder.mul(index, cgutils.intp_t(kind.size))
    pointer = _moved(builder, _word(builder, array, _ADDRESS, array.type), distance)
    if isinstance(kind.item, _RecordType):
        return pointer
    return _access(context, builder, pointer, kind.item, kind.item.name, value)


@_in_place
def width(_typing: Any, table: Any) -> Any:
    """Of a table's lines."""
    return types.intp(table), lambda _c, builder, _s, given: _word(builder, given[0], _WIDTH)


@_in_place
def is_set(_typing: Any, flag: Any) -> Any:
    """Reads a byte that another thread writes. A plain read could be moved out of the loop."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = _word(builder, arguments[0], _ADDRESS, arguments[0].type)
        byte = builder.load_atomic(address, "monotonic", 1)
        return builder.icmp_unsigned("!=", byte, byte.type(0))

    return types.boolean(flag), generate


@_in_place
def copy_line(_typing: Any, table: Any, source: Any, target: Any) -> Any:
    """Of a table of bytes, within which other arrays may lie."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        array, size = arguments[0], _word(builder, arguments[0], _WIDTH)
        start = _word(builder, array, _ADDRESS, array.type)
        old, new = (_moved(builder, start, builder.mul(line, size)) for line in arguments[1:])
        cgutils.raw_memcpy(builder, new, old, size, 1)

    return types.none(table, types.intp, types.intp), generate
