"""NumPy's .npy and .npz. Nothing is ever unpickled."""

import io
import math
import zipfile
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from parity_audit._core.table import Table
from parity_audit._read.binary.libraries import reading
from parity_audit._read.binary.objects import Frame, by_name, read_object, whole_of
from parity_audit._read.limits import check_size
from parity_audit._read.once import once
from parity_audit._read.source import Source
from parity_audit._read.trees.read import Whole

_UNNAMED = "arr_0"  # what numpy.savez calls an array that was given no name


def read_numpy(data: bytes, source: Source) -> Table:
    return read_object(once(_whole, data, source), source)


def _whole(data: bytes, source: Source) -> Whole:
    if data.startswith(npy.MAGIC_PREFIX):
        with reading("NumPy array", source):
            return whole_of(_content(_load(data, source)))
    with reading("NumPy archive", source):
        return whole_of(_archive(data, source))


def _archive(data: bytes, source: Source) -> Any:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        check_size(source, expanded=sum(member.file_size for member in members))
        arrays = [_load(archive.read(member), source) for member in members]
    check_size(source, cells=sum(array.size for array in arrays))
    names = [member.filename.removesuffix(".npy") for member in members]
    contents = by_name(names, list(map(_content, arrays)))
    return contents[_UNNAMED] if names == [_UNNAMED] else contents


def _load(data: bytes, source: Source) -> NDArray[Any]:
    """The header is looked at first, since loading sets aside whatever memory it asks for."""
    file = io.BytesIO(data)
    is_short = npy.read_magic(file) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_short else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        advice = "Save arrays of numbers or text, as with numpy.asarray(values, dtype=float)."
        raise source.refusal("holds pickled Python objects, which are never loaded", advice=advice)
    cells = math.prod(max(length, 1) for length in shape)
    check_size(source, cells=cells, expanded=cells * dtype.itemsize)
    file.seek(0)
    array = npy.read_array(file, allow_pickle=False)
    if file.read(1):
        advice = "Save several arrays with numpy.savez."
        raise source.refusal("goes on after its first array", advice=advice)
    return array


def _content(array: NDArray[Any]) -> Any:
    fields = list(array.dtype.names or ())
    if not fields:
        return _plain(array)
    if array.ndim == 1:
        return Frame(fields, [_plain_list(array[field]) for field in fields])
    return {field: _content(array[field]) for field in fields}


def _plain_list(array: NDArray[Any]) -> list[Any]:
    content = _content(array)
    return content.tolist() if isinstance(content, np.ndarray) else list(content)


def _plain(array: NDArray[Any]) -> NDArray[Any]:
    """An array whose items are Python's numbers, booleans or texts."""
    kind = array.dtype.kind
    if kind == "c":
        return _plain(np.stack([array.real, array.imag], axis=-1))
    if kind == "f":
        return array.astype(np.float64, copy=False)
    return array if kind in "biuU" else array.astype(str)
