"""A row for each number in the text around a file's tables."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator

from parity_audit._core.table import LARGEST_EXACT_INTEGER, RowKind, Value
from parity_audit._read.cells import NOT_FINITE, Mark, Printed, parse_number, tidy
from parity_audit._read.loose.conventions import without_conventions
from parity_audit._read.loose.labels import Label, labels_of, words_of
from parity_audit._read.loose.tokens import split_at_numbers
from parity_audit._read.source import Row, Source, TextLine
from parity_audit._read.vocabulary import FIT_MEASURES, SAMPLE_SIZES, is_among


def loose_rows(
    lines: Iterable[TextLine], source: Source, taken: Container[str] = (), mark: Mark = "."
) -> list[Row]:
    """The rows of these lines, under names that are not `taken`.

    A labelled number is named by its label: `AIC`, and `AIC (2)` if the label comes again. Any
    other is named by the words nearest to it, and its place among their numbers: `F-statistic #2`.
    """
    mark = source.options.decimal or mark
    numbers_near: Counter[str] = Counter()
    uses: Counter[str] = Counter()
    names: set[str] = set()
    rows = []
    for label, written, line in _labelled_numbers(lines, source, mark):
        name = ""
        numbers_near[label.text] += 1
        while not name or name in taken or name in names:
            wanted = label.text if label.is_own else f"{label.text} #{numbers_near[label.text]}"
            uses[wanted] += 1
            name = wanted if uses[wanted] == 1 else f"{wanted} ({uses[wanted]})"
        names.add(name)
        kind = RowKind.BESIDE if label.is_own else RowKind.UNLABELLED
        rows.append(Row(name, _cells(label, written, mark), line, kind=kind))
    return rows


def _labelled_numbers(
    lines: Iterable[TextLine], source: Source, mark: Mark
) -> Iterator[tuple[Label, str, int | None]]:
    heading, above = "number", ""
    for written, line in lines:
        text, ignored = without_conventions(tidy(written), above)
        above = written
        for convention, piece in ignored:
            source.ignore(convention, piece, line)
        pieces = split_at_numbers(text, mark)
        if len(pieces) == 1:
            heading = words_of(text) or heading
            continue
        for label, number in zip(labels_of(tuple(pieces[::2])), pieces[1::2], strict=True):
            yield label if label.text else Label(heading, is_own=False), number, line


def _cells(label: Label, written: str, mark: Mark) -> dict[str, Value]:
    number = parse_number(written, mark) or parse_number(written, ".")
    if number is None:  # NaN, infinity, or more digits than any number has
        return {"estimate": NOT_FINITE.get(written.lower().removeprefix("+"), written)}
    if number.style != "whole":
        return {"estimate": Printed(number.value, float(f"5e{number.place - 1}"), label.bound)}
    if abs(number.value) > LARGEST_EXACT_INTEGER:
        return {"estimate": number.value}
    if label.is_own and is_among(label.text, SAMPLE_SIZES) and not label.bound:
        return {"n": number.value}
    # A whole number is a count and exact, unless its label says that it was rounded.
    is_rounded = label.is_own and is_among(label.text, FIT_MEASURES)
    return {"estimate": Printed(number.value, 0.5 if is_rounded else 0.0, label.bound)}
