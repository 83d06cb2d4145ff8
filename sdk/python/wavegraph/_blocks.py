"""Blocks: two lengths, a JSON head, and the arrays that the head lists."""

import json
import os
import struct
from collections.abc import Mapping
from io import BufferedIOBase
from typing import Any

import numpy
from numpy.typing import NDArray

Json = dict[str, Any]
Array = NDArray[Any]

_LENGTHS = struct.Struct("<II")


def plain(value: Any) -> Any:
    """What JSON writes in place of a path or of NumPy's numbers."""
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"A {type(value).__name__} cannot go to Wavegraph. Give numbers, text, paths, lists or dicts.")


def encode(head: Json, arrays: Mapping[str, Array] | None = None) -> bytes:
    arrays = arrays or {}
    shapes = {name: [array.dtype.str[1:], array.shape] for name, array in arrays.items()}
    text = json.dumps({**head, "arrays": shapes}, default=plain).encode()
    data = b"".join(array.tobytes() for array in arrays.values())
    return _LENGTHS.pack(len(text), len(data)) + text + data


def read_head(stream: BufferedIOBase) -> Json:
    """The next block's head. Its arrays follow on the stream."""
    lengths, text = bytearray(_LENGTHS.size), bytearray()
    fill(stream, lengths)
    text += bytes(_LENGTHS.unpack(lengths)[0])
    fill(stream, text)
    head: Json = json.loads(text)
    return head


def read_arrays(stream: BufferedIOBase, head: Json) -> dict[str, Array]:
    arrays = {name: numpy.empty(shape, "<" + kind) for name, (kind, shape) in head.pop("arrays").items()}
    for array in arrays.values():
        fill(stream, array)
    return arrays


def fill(stream: BufferedIOBase, buffer: Any) -> None:
    size = memoryview(buffer).nbytes
    if size > 0 and stream.readinto(buffer) < size:
        raise EOFError
