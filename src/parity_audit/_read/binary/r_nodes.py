"""The nodes of a parsed R object: their attributes, texts and items."""

import datetime
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rdata.parser import CharFlags, RObject, RObjectType

NUMBERS = (RObjectType.REAL, RObjectType.INT, RObjectType.CPLX)
_PAIRS = (RObjectType.LIST, RObjectType.LANG)
_NA_BITS = 1954  # the lower half of the NaN that R uses for NA
_EPOCH = datetime.date(1970, 1, 1)


def resolved(node: RObject) -> RObject:
    return node.referenced_object or node


def pairs(node: RObject | None) -> Iterator[tuple[str, RObject]]:
    """The names and values in a linked list, which is how R keeps attributes."""
    while node is not None and node.info.type in _PAIRS:
        value, rest = node.value
        if node.tag is not None:
            yield _text(resolved(node.tag).value) or "", value
        node = rest


def _text(node: RObject) -> str | None:
    if node.value is None:
        return None
    encoding = "latin-1" if node.info.gp & CharFlags.LATIN1 else "utf-8"
    return str(node.value.decode(encoding, "backslashreplace"))


def texts(node: RObject | None) -> list[str] | None:
    if node is None or resolved(node).info.type != RObjectType.STR:
        return None
    return [_text(each) or "" for each in resolved(node).value]


def items_of(node: RObject, attributes: dict[str, RObject]) -> NDArray[Any]:
    """The items of a vector, with NA masked or None."""
    if node.info.type == RObjectType.STR:
        return np.array(list(map(_text, node.value)), dtype=object)
    values: NDArray[Any] = node.value
    if node.info.type == RObjectType.REAL:
        values = values.astype(np.float64)
        is_na = np.isnan(values) & (values.view(np.uint64) & np.uint64(0xFFFFFFFF) == _NA_BITS)
        values = np.ma.masked_array(values, is_na) if is_na.any() else values
    classes = texts(attributes.get("class")) or []
    if "integer64" in classes:  # bit64 keeps integers in the bytes of doubles
        return np.ma.masked_equal(np.asarray(values).view(np.int64), np.iinfo(np.int64).min)
    if "factor" in classes:
        labels = dict(enumerate(texts(attributes.get("levels")) or (), 1))
        return np.array(list(map(labels.get, values.tolist())), dtype=object)
    if "Date" in classes:
        return np.array(list(map(_date, values.tolist())), dtype=object)
    return values


def _date(days: float | None) -> str | None:
    try:
        return None if days is None else str(_EPOCH + datetime.timedelta(days))
    except (OverflowError, ValueError):
        return str(days)


def count_numbers(root: RObject) -> int:
    """References are not followed, so each number is met once and no cycle is."""
    count = 0
    waiting: list[Any] = [root]
    while waiting:
        item = waiting.pop()
        if isinstance(item, list | tuple):
            waiting += item
        elif isinstance(item, RObject) and item.info.type in NUMBERS:
            count += len(item.value)
        elif isinstance(item, RObject) and item.info.type == RObjectType.ENV:
            waiting += [item.value.frame, item.value.hash_table]
        elif isinstance(item, RObject) and item.info.type != RObjectType.REF:
            waiting.append(item.value)
    return count
