"""Arrow's arrays as numpy's. Arrow's own conversions would import pandas."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from parity_audit._core.table import Column, Mask


def compute(function: str, *arguments: Any, **options: Any) -> Any:
    """One of Arrow's functions, which a table of names and plain numbers never has to import."""
    import pyarrow.compute

    pool = pyarrow.system_memory_pool()
    return getattr(pyarrow.compute, function)(*arguments, **options, memory_pool=pool)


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
