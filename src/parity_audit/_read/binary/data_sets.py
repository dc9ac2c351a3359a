"""Stata data sets and Parquet files."""

import io
from typing import Any

from parity_audit._core.table import Table
from parity_audit._read.binary.libraries import plain_cell, reading
from parity_audit._read.binary.objects import Frame, read_object, whole_of
from parity_audit._read.limits import check_size
from parity_audit._read.source import Source
from parity_audit._read.vocabulary import MODELS, NAMES, is_among, quantity_of


def read_stata(data: bytes, source: Source) -> Table:
    import pandas

    with reading("Stata data set", source):
        if data.startswith(b"<") and not data.rstrip().endswith(b"</stata_dta>"):
            raise EOFError("its end is missing")
        frame = pandas.read_stata(io.BytesIO(data), convert_dates=False, convert_categoricals=False)
        columns = {str(header): frame[header].tolist() for header in frame.columns}
        columns |= _labels_that_name_rows(data, columns, source)
    # Stata has no NaN: pandas makes one of each missing value.
    cells = [[plain_cell(v) if v == v else None for v in column] for column in columns.values()]
    return read_object(whole_of(Frame(list(columns), cells)), source)


def _labels_that_name_rows(
    data: bytes, columns: dict[str, list[Any]], source: Source
) -> dict[str, list[Any]]:
    """A labelled number is the number, except in a column of names that `encode` has made."""
    import pandas

    try:
        frame = pandas.read_stata(io.BytesIO(data), convert_dates=False)
    except ValueError:  # two numbers share a label, so the labels name nothing
        return {}
    options = source.options
    stated = {*options.key, options.columns.get("name"), options.columns.get("model")}
    labelled, is_leading = {}, True
    for header in columns:
        labels = frame[header].tolist()
        is_text = all(isinstance(label, str) for label in labels)
        is_leading = is_leading and is_text and not quantity_of(header, weak=False)
        may_name = is_leading or header in stated or is_among(header, f"{NAMES} {MODELS}")
        if is_text and may_name:
            labelled[header] = labels
    return labelled


def read_parquet(data: bytes, source: Source) -> Table:
    import pyarrow.parquet

    with reading("Parquet file", source):
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
        about = file.metadata
        groups = map(about.row_group, range(about.num_row_groups))
        expanded = sum(group.total_byte_size for group in groups)
        check_size(source, cells=about.num_rows * about.num_columns, expanded=expanded)
        table = file.read()
        columns = [list(map(plain_cell, column.to_pylist())) for column in table.columns]
    return read_object(whole_of(Frame(list(table.column_names), columns)), source)
