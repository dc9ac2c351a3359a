"""A row for each number in the text around a file's tables."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from parity_audit._core.table import LARGEST_EXACT_INTEGER, RowKind, Value
from parity_audit._read.cells import NOT_FINITE, Mark, Printed, parse_number, tidy_line
from parity_audit._read.loose.columns import Columns
from parity_audit._read.loose.conventions import convention_of_label, without_conventions
from parity_audit._read.loose.labels import Label, bound_before, labels_of, words_of
from parity_audit._read.loose.tokens import split_at_numbers
from parity_audit._read.printed_digits import half_unit
from parity_audit._read.source import Row, Source, TextLine
from parity_audit._read.vocabulary import FIT_MEASURES, SAMPLE_SIZES, is_among

_PLAIN_DECIMAL = re.compile(r"[-+]?\d*\.(\d+)")  # -0.25, as most numbers are


def loose_rows(
    lines: Sequence[TextLine], source: Source, model: str = "", mark: Mark = "."
) -> list[Row]:
    """A number with a label is named by it, as `AIC` is.

    Any other is named by the words nearest to it, and by its place among their numbers. So the 4
    of `F-statistic: 63.45 on 4 and 195 DF` is `F-statistic #2`.
    """
    mark = source.options.decimal or mark
    numbers_near: Counter[str] = Counter()
    rows = []
    heading = "number"
    for line, pieces, labels in _labelled_lines(lines, source, mark):
        if not labels:
            heading = words_of(pieces[0]) or heading
        for label, before, written in zip(labels, pieces[::2], pieces[1::2], strict=False):
            convention = convention_of_label(label.text)
            if convention:
                source.ignore(convention, written, line)
                continue
            heading = label.text or heading
            numbers_near[heading] += 1
            cells = _cells(label, written, bound_before(before, label), mark)
            if label.is_own:
                rows.append(Row(heading, cells, line, model, kind=RowKind.BESIDE))
            else:
                name = f"{heading} #{numbers_near[heading]}"
                rows.append(Row(name, cells, line, model, kind=RowKind.UNLABELLED))
    return rows


def _labelled_lines(
    lines: Sequence[TextLine], source: Source, mark: Mark
) -> Iterator[tuple[int | None, list[str], Sequence[Label]]]:
    """Each line's number, its pieces of text with the numbers between them, and their labels."""
    cut_lines = chain((_cut(line, source, mark) for line in lines), [[""]])
    columns = Columns()
    for line, (pieces, following) in zip(lines, pairwise(cut_lines), strict=False):
        count = len(pieces) // 2
        if count == 0:
            columns.pass_text(pieces[0])
            yield line.line, pieces, ()
        elif line.label:
            yield line.line, pieces, [Label(line.label, is_own=count == 1)] * count
        else:
            under_headers = columns.labels(pieces, is_last=len(following) != len(pieces))
            yield line.line, pieces, under_headers or labels_of(tuple(pieces[::2]))


def _cut(line: TextLine, source: Source, mark: Mark) -> list[str]:
    text, ignored = without_conventions(tidy_line(line.text))
    for piece in ignored:
        source.ignore(piece.convention, piece.text, line.line)
    return split_at_numbers(text, mark)


def _cells(label: Label, written: str, bound: str | None, mark: Mark) -> dict[str, Value]:
    plain = _PLAIN_DECIMAL.fullmatch(written)
    if plain and (mark == "." or not is_among(label.text, SAMPLE_SIZES)):
        return {"estimate": Printed(float(written), half_unit(-len(plain[1])), bound)}
    written = written.replace(" ", "")
    number = parse_number(written, mark) or parse_number(written, ".")
    if number is None:  # NaN, infinity, or more digits than any number has
        return {"estimate": NOT_FINITE.get(written.lower().removeprefix("+"), written)}
    if number.style != "whole":
        return {"estimate": Printed(number.value, half_unit(number.place), bound)}
    if abs(number.value) > LARGEST_EXACT_INTEGER:
        return {"estimate": number.value}
    if label.is_own and is_among(label.text, SAMPLE_SIZES) and not bound:
        return {"n": number.value}
    # A whole number is a count and exact, unless its label says that it was rounded.
    is_rounded = label.is_own and is_among(label.text, FIT_MEASURES)
    return {"estimate": Printed(number.value, 0.5 if is_rounded else 0.0, bound)}
