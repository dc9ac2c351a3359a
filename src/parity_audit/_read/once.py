"""One file may serve thousands of modules, each with its own part. It is parsed only once."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, TypeVar

from parity_audit._core.table import ReadOptions
from parity_audit._read.source import Source

Content = TypeVar("Content", bound=Hashable)
Parsed = TypeVar("Parsed")

_REMEMBERED = 16


def once(parse: Callable[[Content, Source], Parsed], content: Content, source: Source) -> Parsed:
    """What `parse` makes of the content. The result is shared, so nobody may change it."""
    options = source.options
    if options.select is None and options.sheet is None:
        return parse(content, source)
    parsed: Parsed
    parsed, learned = _remembered(parse, content, source.label, options.encoding)
    source.form = learned.form or source.form
    source.notes += learned.notes
    source.set_aside += learned.set_aside
    return parsed


@lru_cache(maxsize=_REMEMBERED)
def _remembered(
    parse: Callable[[Any, Source], Any], content: Hashable, label: str, encoding: str | None
) -> tuple[Any, Source]:
    source = Source(label, ReadOptions(encoding=encoding))
    return parse(content, source), source
