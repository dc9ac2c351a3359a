"""R's .rds: data frames, matrices, vectors and lists.

rdata parses the file. Its conversion is not used, as that makes NaN of NA and drops repeated names.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rdata.parser import DEFAULT_ALTREP_MAP, RObject, RObjectType, parse_data

from parity_audit._core.path_names import child_path
from parity_audit._core.syntax import MAX_DEPTH, too_deep
from parity_audit._core.table import SetAside, Table
from parity_audit._read.binary.libraries import reading
from parity_audit._read.binary.objects import Frame, NamedVector, by_name, read_object, whole_of
from parity_audit._read.binary.r_nodes import (
    NUMBERS,
    count_numbers,
    items_of,
    pairs,
    resolved,
    texts,
)
from parity_audit._read.limits import check_size
from parity_audit._read.once import once
from parity_audit._read.source import Source
from parity_audit._read.trees.read import Whole

_VECTORS = (*NUMBERS, RObjectType.LGL, RObjectType.STR)
_NULLS = (RObjectType.NIL, RObjectType.NILVALUE)
_STRUCTURE = {"names", "dim", "dimnames", "row.names", "class", "levels"}
_ATTRIBUTES = "an attribute of an R object"
_CODE = "R code"
_SAVE_DATA = "Save a data frame, a matrix, a vector or a list, such as coef(summary(fit))."


def read_rds(data: bytes, source: Source) -> Table:
    return read_object(once(_whole, data, source), source)


def _whole(data: bytes, source: Source) -> Whole:
    with reading("R object", source):
        content = _Converter(source).content(_parse(data, source), "", depth=0)
    if content is None:
        raise source.refusal("holds an R object that is no data", advice=_SAVE_DATA)
    return whole_of(content)


def _parse(data: bytes, source: Source) -> RObject:
    def checked(expand: Any) -> Any:
        """R saves 1:1e9 in a few bytes."""

        def expand_within_limits(state: RObject) -> Any:
            check_size(source, cells=int(state.value[0]))
            return expand(state)

        return expand_within_limits

    expanders = {
        name: checked(expand) if name.startswith(b"compact") else expand
        for name, expand in DEFAULT_ALTREP_MAP.items()
    }
    try:
        return parse_data(data, altrep_constructor_dict=expanders, extension=".rds").object
    except (NotImplementedError, KeyError, ValueError) as error:
        if isinstance(error, ValueError) and RObjectType.__name__ not in str(error):
            raise
        cause = "holds a kind of R object that cannot be read, such as a function or raw bytes"
        raise source.refusal(cause, advice=_SAVE_DATA) from error


class _Converter:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.cells = 0

    def content(self, node: RObject, path: str, depth: int) -> Any:
        """None for NULL, and for what holds no results, such as a formula."""
        if depth > MAX_DEPTH:
            raise too_deep(self.source.label)
        node = resolved(node)
        kind = node.info.type
        if kind in _NULLS:
            return None
        attributes = dict(pairs(node.attributes))
        if kind == RObjectType.S4:
            return self._members(list(attributes), list(attributes.values()), path, depth)
        for name in attributes.keys() - _STRUCTURE:
            self._set_aside(attributes[name], _ATTRIBUTES, f"{path}@{name}")
        if kind in _VECTORS:
            return self._vector(node, attributes)
        if kind != RObjectType.VEC:
            self._set_aside(node, None if kind == RObjectType.ENV else _CODE, path)
            return None
        names = texts(attributes.get("names"))
        if "data.frame" in (texts(attributes.get("class")) or ()):
            return self._frame(node, names or [], attributes, path, depth)
        return self._members(names, node.value, path, depth)

    def _members(self, names: list[str] | None, nodes: list[RObject], path: str, depth: int) -> Any:
        if names is None:
            return [self.content(each, f"{path}[{at}]", depth + 1) for at, each in enumerate(nodes)]
        members = {}
        for name, node in by_name(names, nodes).items():
            content = self.content(node, child_path(path, name), depth + 1)
            if content is not None or resolved(node).info.type in (*_VECTORS, *_NULLS):
                members[name] = content
        return members

    def _frame(
        self, node: RObject, names: list[str], attributes: dict[str, RObject], path: str, depth: int
    ) -> Frame:
        headers, columns = [], []
        for name, column in zip(names, node.value, strict=True):
            content = self.content(column, child_path(path, name), depth + 1)
            for header, cells in _columns(name, content):
                headers.append(header)
                columns.append(cells)
        return Frame(headers, columns, texts(attributes.get("row.names")))

    def _vector(self, node: RObject, attributes: dict[str, RObject]) -> Any:
        self.cells += len(node.value)
        check_size(self.source, cells=self.cells)
        values = items_of(node, attributes)
        shape = resolved(attributes["dim"]).value.tolist() if "dim" in attributes else [-1]
        axes = [texts(attributes.get("names"))]
        if "dimnames" in attributes:
            axes = list(map(texts, resolved(attributes["dimnames"]).value))
        array = values.reshape(shape, order="F")
        if node.info.type == RObjectType.CPLX:
            return np.ma.stack([array.real, array.imag], axis=-1)
        if any(axes):
            return _labelled(array, axes)
        # R has no single values, only vectors of one.
        return array.tolist().pop() if array.shape == (1,) else array

    def _set_aside(self, node: RObject, convention: str | None, place: str) -> None:
        numbers = count_numbers(node)
        if numbers:
            self.source.set_aside.append(SetAside(convention, place or "the object", numbers))


def _labelled(array: NDArray[Any], axes: list[list[str] | None]) -> Any:
    """An array with names along some of its axes."""
    names, *inner = axes
    if array.ndim == 1:
        return NamedVector(names, array.tolist()) if names else array
    if array.ndim == 2:
        headers = inner[0] or [f"V{number}" for number in range(1, array.shape[1] + 1)]
        return Frame(headers, array.T.tolist(), names)
    layers = [_labelled(layer, inner) for layer in array]
    return by_name(names, layers) if names else layers


def _columns(name: str, content: Any) -> Iterator[tuple[str, list[Any]]]:
    """A column of a data frame may itself be a matrix or a frame."""
    if isinstance(content, np.ndarray) and content.ndim == 2:
        content = _labelled(content, [None, None])
    if isinstance(content, Frame):
        for header, cells in zip(content.headers, content.columns, strict=True):
            yield f"{name}.{header}" if len(content.headers) > 1 else name, cells
    elif isinstance(content, NamedVector):
        yield name, content.values
    elif isinstance(content, np.ndarray):
        yield name, content.tolist()
    elif isinstance(content, dict):
        yield name, list(content.values())
    else:
        yield name, content if isinstance(content, list) else [content]
