"""Tell a column of labels from a column of measurements."""

import re
from collections.abc import Sequence

import numpy as np

from parity_audit._core.table import Floats, Value
from parity_audit._read.cells import (
    count_stars,
    is_number,
    is_text,
    is_unreported,
    parse_number,
    tidy,
)
from parity_audit._read.layouts.lines import holds_whole_numbers
from parity_audit._read.layouts.sections import Section
from parity_audit._read.quantities import INDEXES, header_text
from parity_audit._read.vocabulary import NAMES, ROW_NUMBERS, is_among, quantity_of, word

# What a study varies or steps through, as opposed to what it measures.
_AXES = (
    "t time times timestep step iter iteration epoch period year month quarter week day hour "
    "minute second date age horizon h lag lead event eventtime reltime relativetime wave cohort "
    "x z grid position distance radius depth height altitude frequency wavelength temperature "
    "dose quantile percentile decile q tau alpha lambda rho phi k bandwidth threshold cutoff "
    "rep replicate replication run trial fold draw chain seed unit obs observation subject "
    "group cluster i j eval point"
)
_COUNTS = "count counts freq total sum df dof size cases events deaths iterations evaluations"
_UNIT = re.compile(r"\s*[(\[].*|_(?:s|ms|m|cm|mm|k)$", re.IGNORECASE)  # of `time (s)` or `time_s`
_NUMBERED = re.compile(r"V?\d+(\.\d+)?")  # R's V1, pandas' 0, or a level such as 4
_FEW_DIGITS = 6
_ROUND_DIGITS = 3


def is_axis(header: str) -> bool:
    return is_among(_UNIT.sub("", header), f"{_AXES} {INDEXES} {NAMES}")


def names_a_result(header: str) -> bool:
    """A `t` may be a time, and a column that is only numbered belongs to a matrix."""
    if _NUMBERED.fullmatch(header):
        return True
    return quantity_of(header) not in (None, "t") or is_among(header, _COUNTS)


def is_row_number(header: str) -> bool:
    """Whether the header is what a writer puts over the row numbers that it adds."""
    return bool(ROW_NUMBERS.fullmatch(word(header)))


def holds_stars(cells: Sequence[Value]) -> bool:
    given = [cell for cell in cells if cell is not None]
    return any(cell != "" for cell in given) and all(count_stars(c) is not None for c in given)


def holds_text(cells: Sequence[Value]) -> bool:
    if all(map(is_number, cells[: len(cells) // 2 + 1])):
        return False
    given = [cell for cell in cells if not is_unreported(cell)]
    if not given or holds_stars(cells):
        return False
    if sum(map(is_text, given)) * 2 >= len(given):
        return True
    # `Intercept` over lags or quantiles, but not a stray word over measurements.
    numbers = list(filter(is_number, given))
    return is_text(given[0]) and (holds_whole_numbers(numbers) or is_monotone(numbers))


def holds_booleans(cells: Sequence[Value]) -> bool:
    return all(header_text(cell).lower() in ("true", "false") for cell in cells)


def index_start(section: Section, position: int) -> int | None:
    """0 or 1, if the column only counts rows and does so from there."""
    header = section.header[position]
    is_index = is_among(header, INDEXES) or (is_row_number(header) and word(header) != "x")
    if not is_index or not holds_whole_numbers(section.sample(position)):
        return None
    values = numbers_in(section.cells(position))
    if values is None:
        return None
    if section.middle:
        values = np.append(values, section.middle.numbers(position))
    least = values.min()
    if least not in (0, 1) or values.max() >= least + len(values):
        return None
    has_gaps = not np.bincount((values - least).astype(np.intp)).all()
    return None if has_gaps else int(least)


def is_monotone(cells: Sequence[Value]) -> bool:
    values = numbers_in(cells)
    if values is None:
        return False
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def is_series(header: str, cells: Sequence[Value]) -> bool:
    """Whether numbers step along as times or doses do, which someone chose and did not measure."""
    values = numbers_in(cells)
    if values is None or len(values) < 2 or not is_monotone(cells):
        return False
    steps = np.diff(values)
    is_even = len(values) > 2 and bool(np.allclose(steps, steps[0], rtol=1e-9, atol=0))
    if is_axis(header):
        return is_even or _have_digits(values, _FEW_DIGITS)
    if header == "n":  # sample sizes, where they are round
        return len(values) > 2 and not (values % 5).any()
    multiples = values / steps[0]
    on_a_grid = is_even and bool(np.allclose(multiples, multiples.round(), rtol=0, atol=1e-6))
    return on_a_grid and _have_digits(steps[:1], _ROUND_DIGITS) and abs(multiples).min() < 1.5


def numbers_in(cells: Sequence[Value]) -> Floats | None:
    """The cells as floats, if each is a finite number."""
    if not all(map(is_number, cells)):
        return None
    values = np.array([_value(cell) for cell in cells], dtype=np.float64)
    return values if np.isfinite(values).all() else None


def _value(cell: Value) -> float:
    text = tidy(str(cell))
    number = parse_number(text, ".") or parse_number(text, ",")
    return float(str(number.value)) if number else np.nan


def _have_digits(values: Floats, most: int) -> bool:
    """0.30000000000000004 has one digit, and the rest is the noise of adding 0.1 three times."""
    shortened = [float(f"{value:.{most}g}") for value in values.tolist()]
    return bool(np.allclose(values, shortened, rtol=1e-12, atol=0))
