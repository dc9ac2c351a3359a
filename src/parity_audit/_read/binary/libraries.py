"""Taking what other libraries read: their errors, and their cells."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import Value
from parity_audit._read.source import Source


@contextmanager
def reading(form: str, source: Source) -> Iterator[None]:
    """The libraries raise all sorts of things on a damaged file, a Rust panic among them."""
    source.form = form
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (ParityAuditError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        first_line, _, _ = str(error).partition("\n")
        cause = f"is a damaged or truncated {form} ({first_line[:200] or type(error).__name__})"
        raise source.refusal(cause, advice="Write it again.") from error


def plain_cell(value: Any) -> Value:
    if isinstance(value, str):
        return value.strip()
    return value if value is None or isinstance(value, int | float) else str(value)
