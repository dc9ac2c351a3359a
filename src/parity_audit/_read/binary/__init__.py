"""Forms that are not text. Each library is loaded only when one of its files is met."""

import re
from collections.abc import Callable

from parity_audit._core.table import Table
from parity_audit._read.source import Source

Reader = Callable[[bytes, Source], Table]

_ZIP = b"PK\x03\x04"
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_NPZ = re.compile(rb"PK\x03\x04.{26}[^\0]{1,255}?\.npy", re.DOTALL)  # a zip that starts with a.npy
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")  # Stata 13 and later, or before
_R_OBJECT = re.compile(rb"X\n\0\0\0[\x02\x03]|A\r?\n[23]\r?\n\d{6}\r?\n")  # saveRDS, also as ASCII


def binary_reader(data: bytes) -> Reader | None:
    """The reader of a file that starts like this, or None if it may be text."""
    if data.startswith(b"\x93NUMPY") or _NPZ.match(data):
        from parity_audit._read.binary.numpy_files import read_numpy

        return read_numpy
    if data.startswith((_ZIP, _OLD_WORKBOOK)):
        from parity_audit._read.binary.workbook import read_workbook

        return read_workbook
    if data.startswith(b"PAR1"):
        from parity_audit._read.binary.data_sets import read_parquet

        return read_parquet
    if _STATA.match(data):
        from parity_audit._read.binary.data_sets import read_stata

        return read_stata
    if _R_OBJECT.match(data):
        from parity_audit._read.binary.rds import read_rds

        return read_rds
    return None
