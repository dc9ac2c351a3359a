"""What is done with Arrow's arrays, and how they become numpy's.

Arrow's own conversions would import pandas.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow
from numpy.typing import NDArray
from pyarrow import _compute  # `pyarrow.compute` spends a further 30 ms on writing docstrings

from parity_audit._core.table import Column, Mask


def arrow_strings(texts: Sequence[str]) -> Any:
    encoded = [text.encode() for text in texts]
    edges = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pyarrow.py_buffer(edges), pyarrow.py_buffer(b"".join(encoded))]
    return pyarrow.Array.from_buffers(pyarrow.string(), len(encoded), buffers)


def arrow_integers(integers: NDArray[np.integer[Any]]) -> Any:
    buffers = [None, pyarrow.py_buffer(integers.astype(np.int64, copy=False))]
    return pyarrow.Array.from_buffers(pyarrow.int64(), len(integers), buffers)


def compute(function: str, *arguments: Any, options: Any = None) -> Any:
    return _compute.call_function(function, list(arguments), options, pyarrow.system_memory_pool())


def release_memory() -> None:
    """Arrow's threads hold on to what they freed, and the next file would not reuse it."""
    pyarrow.default_memory_pool().release_unused()
    pyarrow.system_memory_pool().release_unused()


def is_in(strings: Any, texts: Sequence[str]) -> Any:
    return compute("is_in", strings, options=_lookup(arrow_strings(texts)))


def positions_in(strings: Any, distinct: Any) -> NDArray[Any]:
    return numpy_of(compute("index_in", strings, options=_lookup(distinct)), np.int32)


def cast(array: Any, kind: str) -> Any:
    return compute("cast", array, options=_compute.CastOptions.safe(kind))


def joined(columns: Sequence[Any], separator: str) -> Any:
    """Row by row, the cells that are not null."""
    options = _compute.JoinOptions("skip")
    between = arrow_strings([separator])[0]
    return compute("binary_join_element_wise", *columns, between, options=options)


def matches(strings: Any, pattern: str) -> Any:
    options = _compute.MatchSubstringOptions(pattern)
    return compute("match_substring_regex", strings, options=options)


def with_decimal_points(strings: Any) -> Any:
    options = _compute.ReplaceSubstringOptions(",", ".")
    return compute("replace_substring", strings, options=options)


def _lookup(values: Any) -> Any:
    return _compute.SetLookupOptions(values)


def numpy_of(chunked: Any, dtype: type[np.generic]) -> NDArray[Any]:
    pieces = [
        np.frombuffer(chunk.buffers()[1], dtype, chunk.offset + len(chunk))[chunk.offset :]
        for chunk in chunked.chunks
        if len(chunk)
    ]
    return np.concatenate([np.empty(0, dtype), *pieces])


def mask_of(booleans: Any) -> Mask:
    pieces = [_bits(chunk.buffers()[1], chunk) for chunk in booleans.chunks if len(chunk)]
    return np.concatenate(pieces)


def column_of(floats: Any) -> Column:
    values = numpy_of(floats, np.float64)
    reported = np.ones(len(values), dtype=bool)
    start = 0
    for chunk in floats.chunks:
        if chunk.null_count:
            reported[start : start + len(chunk)] = _bits(chunk.buffers()[0], chunk)
        start += len(chunk)
    values[~reported] = np.nan
    return Column(values, reported)


def _bits(buffer: Any, chunk: Any) -> Mask:
    bits = np.unpackbits(np.frombuffer(buffer, np.uint8), bitorder="little")
    return bits[chunk.offset : chunk.offset + len(chunk)].view(bool)
