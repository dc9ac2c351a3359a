"""A row for each number in the text around a file's tables."""

from collections import Counter
from collections.abc import Iterator, Sequence

from parity_audit._core.table import LARGEST_EXACT_INTEGER, RowKind, Value
from parity_audit._read.cells import NOT_FINITE, Mark, Printed, parse_number, tidy_line
from parity_audit._read.loose.columns import Columns
from parity_audit._read.loose.conventions import convention_of_label, without_conventions
from parity_audit._read.loose.labels import Label, bound_before, labels_of, words_of
from parity_audit._read.loose.tokens import split_at_numbers
from parity_audit._read.source import Row, Source, TextLine
from parity_audit._read.vocabulary import FIT_MEASURES, SAMPLE_SIZES, is_among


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
    for label, before, written, line in _numbers(lines, source, mark):
        convention = convention_of_label(label.text)
        if convention:
            source.ignore(convention, written, line)
            continue
        numbers_near[label.text] += 1
        cells = _cells(label, written, bound_before(before, label), mark)
        if label.is_own:
            rows.append(Row(label.text, cells, line, model, kind=RowKind.BESIDE))
        else:
            name = f"{label.text} #{numbers_near[label.text]}"
            rows.append(Row(name, cells, line, model, kind=RowKind.UNLABELLED))
    return rows


def _numbers(
    lines: Sequence[TextLine], source: Source, mark: Mark
) -> Iterator[tuple[Label, str, str, int | None]]:
    """Each number's label, the text before it, the number as it is written, and its line."""
    cut_lines = [_cut(line, source, mark) for line in lines]
    columns = Columns()
    heading = "number"
    for position, (line, pieces) in enumerate(zip(lines, cut_lines, strict=True)):
        texts = pieces[::2]
        if len(pieces) == 1:
            heading = words_of(texts[0]) or heading
            columns.pass_text(texts[0])
            continue
        if line.label:
            labels: Sequence[Label] = [Label(line.label, len(texts) == 2)] * (len(texts) - 1)
        else:
            is_last = position + 1 == len(lines) or len(cut_lines[position + 1]) != len(pieces)
            labels = columns.labels(pieces, is_last=is_last) or labels_of(tuple(texts))
        for label, before, number in zip(labels, texts, pieces[1::2], strict=False):
            yield label if label.text else Label(heading, is_own=False), before, number, line.line
        heading = labels[-1].text or heading


def _cut(line: TextLine, source: Source, mark: Mark) -> list[str]:
    text, ignored = without_conventions(tidy_line(line.text))
    for piece in ignored:
        source.ignore(piece.convention, piece.text, line.line)
    return split_at_numbers(text, mark)


def _cells(label: Label, written: str, bound: str | None, mark: Mark) -> dict[str, Value]:
    written = written.replace(" ", "")
    number = parse_number(written, mark) or parse_number(written, ".")
    if number is None:  # NaN, infinity, or more digits than any number has
        return {"estimate": NOT_FINITE.get(written.lower().removeprefix("+"), written)}
    if number.style != "whole":
        return {"estimate": Printed(number.value, float(f"5e{number.place - 1}"), bound)}
    if abs(number.value) > LARGEST_EXACT_INTEGER:
        return {"estimate": number.value}
    if label.is_own and is_among(label.text, SAMPLE_SIZES) and not bound:
        return {"n": number.value}
    # A whole number is a count and exact, unless its label says that it was rounded.
    is_rounded = label.is_own and is_among(label.text, FIT_MEASURES)
    return {"estimate": Printed(number.value, 0.5 if is_rounded else 0.0, bound)}
