"""Tables in what R, statsmodels, Stata and Julia print to the console."""

import re
from dataclasses import dataclass

from parity_audit._core.table import Value
from parity_audit._read.cells import WORDS, count_stars, has_number, parse_entry
from parity_audit._read.grids.aligned import cut_aligned, cut_at_spaces, is_cleanly_cut
from parity_audit._read.grids.printed import printed_lines
from parity_audit._read.grids.stata_log import without_stata_frames
from parity_audit._read.source import Grid, Source, TextLine
from parity_audit._read.vocabulary import NAMES, is_among, quantity_of

_RULE = re.compile(r"\s*[-=_─━+]{3,}[-=_─━+\s]*")
_TYPES = re.compile(r"(\s+<\w+>)+\s*")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_KNITTED = re.compile(r"^(##|#>)( |$)")
_SHORTENED = re.compile(
    r"# \S+ (with )?[\d,]+ more (row|variable)|reached getOption|\[\d+ rows x \d+ columns\]"
    r"|^\.\.+ +\.\.\."
)
_LABELLED = re.compile(r"[:=] |^\s*[>.] |^Signif")
_ASIDE = re.compile(r"[(\[] ?-?\d*\.\d+[^()\[\]]*[)\]]")


@dataclass
class _Block:
    """A table, and the lines it was cut from."""

    rows: list[list[str]]
    numbers: list[int]
    start: int
    end: int


def console_grids(text: str, source: Source) -> list[Grid]:
    lines = _cleaned(printed_lines(text, "console output", source), source)
    blocks = _coefficient_blocks(lines) or _regression_blocks(lines) or _vector_blocks(lines)
    blocks = blocks or _sole_block(lines, source)
    if not any("  " in lines[number - 1].strip() for each in blocks for number in each.numbers):
        source.form, source.printed = "text separated by spaces", False
    grids = []
    for position, block in enumerate(blocks):
        _check_end(block, lines, source)
        before = lines[blocks[position - 1].end if position else 0 : block.start]
        after = lines[block.end : blocks[position + 1].start if block is not blocks[-1] else None]
        # The lines between two tables cannot be told apart, but star legends are the same.
        legends = [line for line in lines[block.start : block.end] + after if "*" in line]
        prose = before + after + legends if len(blocks) == 1 else legends
        rows: list[list[Value]] = [list(row) for row in block.rows]
        first = blocks[position - 1].end if position else 0
        last = block.start if block is not blocks[-1] else len(lines)
        outside = [at for at in range(first, last) if not block.start <= at < block.end]
        around = [TextLine(lines[at], at + 1) for at in outside]
        grids.append(Grid(rows, block.numbers, prose=prose, around=around))
    return grids


def _check_end(block: _Block, lines: list[str], source: Source) -> None:
    """A row that cannot be read must not end the table unnoticed."""
    line = "".join(lines[block.end : block.end + 1])
    if len(re.findall(r"\d\.\d", line)) > 1 and not re.search(r"[:=<]\s|\*\s?p|^Signif", line):
        advice = "Save the table as CSV."
        raise source.refusal("this row does not fit the table above it", block.end + 1, advice)


def _cleaned(lines: list[str], source: Source) -> list[str]:
    cleaned = []
    for number, raw in enumerate(lines, 1):
        line = _KNITTED.sub("", _COLOUR.sub("", raw)).expandtabs().rstrip().removesuffix("\\")
        if _SHORTENED.search(line):
            advice = "Print every row and column, or save the table as CSV."
            raise source.refusal("the printed table is incomplete", number, advice)
        # Close up `< 2e-16` and a tibble's `3.22e- 6`, keeping their right edges.
        line = re.sub(r"(?<!\S)<( +)(?=[\d.])", r"\1<", line)
        line = re.sub(r"(?<=\de[-+]) +(?=\d)", lambda gap: "0" * len(gap[0]), line)
        cleaned.append("-----" if _TYPES.fullmatch(line) else line)
    return without_stata_frames(cleaned)


def _is_value(word: str) -> bool:
    return word.lower() in WORDS or (has_number(word) and not word[0].isalpha())


def _is_body(line: str) -> bool:
    """Whether a line is a name followed by values, and not `AIC: 2634` or a sentence."""
    words = line.split()
    while words and count_stars(words[-1]) is not None:
        words.pop()
    if len(words) < 2 or not _is_value(words[-1]) or words[0].startswith("*"):
        return False
    name = line[: next(w.start() for w in re.finditer(r"(?<=\s)\S+", line) if _is_value(w[0]))]
    return not re.search(r"[:=]\s+$|: .*: |^Signif", name) and not re.search(
        r"\d,? +[a-z]+ +\d", line[len(name) :]
    )


def _block(lines: list[str], start: int) -> _Block | None:
    """The table under a header line. It may have rules inside, but ends at anything else."""
    numbers = []
    for position in range(start + 1, len(lines)):
        if _is_body(lines[position]):
            numbers.append(position + 1)
        elif numbers and not lines[position] and _resumes(lines, position, numbers[-1] - 1):
            continue
        elif position == start + 1 and is_among(lines[position], NAMES):
            continue  # the name of pandas' index
        elif not _RULE.fullmatch(lines[position]) or (numbers and "==" in lines[position]):
            break
    if not numbers:
        return None
    body = [lines[number - 1] for number in numbers]
    rows = cut_aligned([lines[start]], body)
    if not is_cleanly_cut(rows[1:]) or not any("  " in line for line in [lines[start], *body]):
        rows = cut_at_spaces(lines[start], body)
    return _Block(rows, [start + 1, *numbers], start, numbers[-1])


def _resumes(lines: list[str], gap: int, last: int) -> bool:
    """Whether the line after an empty one has its decimal points under those of the last row."""
    points = [
        [point.start() for point in re.finditer(r"\.(?=\d)", "".join(lines[at : at + 1]))]
        for at in (last, gap + 1)
    ]
    return len(set(points[0]) & set(points[1])) > 1


def _coefficient_blocks(lines: list[str]) -> list[_Block]:
    blocks: list[_Block] = []
    for start, line in enumerate(lines):
        if (blocks and start < blocks[-1].end) or _LABELLED.search(line):
            continue
        if (blocks and _continue(blocks[-1], lines, start)) or _is_body(line):
            continue
        headers = cut_at_spaces(line, [])[0]
        known = {quantity_of(header, weak=False) for header in headers} - {None}
        is_header = known and (len(known) > 1 or "  " in line or "estimate" in known)
        block = _block(lines, start) if is_header else None
        if block and not _ASIDE.search(" ".join(block.rows[1][1:])):
            blocks.append(block)
    return blocks


def _continue(block: _Block, lines: list[str], start: int) -> bool:
    """Add the columns that did not fit the console's width and follow under the same names."""
    between = [line for line in lines[block.end : start] if line.strip()]
    if any(not (_RULE.fullmatch(line) or line.startswith("Signif")) for line in between):
        return False
    names = [row[0] for row in block.rows[1:]]
    body = lines[start + 1 : start + 1 + len(names)]
    if len(body) < len(names) or not all(map(_starts_with, body, names)):
        return False
    rows = cut_aligned([lines[start]], body)
    fresh = [at for at, header in enumerate(rows[0]) if at and header not in block.rows[0][1:]]
    if any(quantity_of(header, weak=False) == "estimate" for header in rows[0]):
        return False
    for row, more in zip(block.rows, rows, strict=True):
        row += [more[at] for at in fresh]
    block.end = start + 1 + len(names)
    return True


def _starts_with(line: str, name: str) -> bool:
    return f"{line.strip()} ".startswith(f"{name} ")


def _regression_blocks(lines: list[str]) -> list[_Block]:
    """A table of models, as stargazer, texreg, esttab, etable and summary_col print it."""
    marked = [at for at, line in enumerate(lines) if _ASIDE.search(line) and _has_entry(line)]
    if not marked:
        return []
    first = max(0, marked[0] - (not any(map(_is_estimate, lines[marked[0]].split()[1:]))))
    last = marked[-1]
    for position in range(last + 1, len(lines)):
        if re.search(r"p *<|^Note|^Signif|parenthes|^\s*[>.] ", lines[position]):
            break
        last = position if re.search(r"\S\s+\S", lines[position]) else last
    top = first
    while top and first - top < 12 and not re.match(r"[>.] |\s*={3}", lines[top - 1]):
        top -= 1
    kept = [at for at in range(top, last + 1) if lines[at] and not _RULE.fullmatch(lines[at])]
    headers = [lines[at] for at in kept if at < first]
    body = {
        at: re.sub(r"[-_]{4,}", lambda m: " " * len(m[0]), lines[at]) for at in kept if at >= first
    }
    tabular = {at: line for at, line in body.items() if re.search(r"\s\s\S|\d\)?$", line)}
    rows = cut_aligned(headers, list(tabular.values()))
    cut = dict(zip(tabular, rows[len(headers) :], strict=True))
    rows[len(headers) :] = [cut.get(at, [line.strip()]) for at, line in body.items()]
    return [_Block(rows, [at + 1 for at in kept], top, last + 1)] if body else []


def _is_estimate(word: str) -> bool:
    entry = parse_entry(word)
    return bool(entry and entry.number)


def _has_entry(line: str) -> bool:
    return line.rstrip("* ").endswith((")", "]")) and not re.search(r"^\s*[>.] ", line)


def _vector_blocks(lines: list[str]) -> list[_Block]:
    """R's named vector, alone or as a model's `Coefficients:`: names over right-aligned values."""
    start = lines.index("Coefficients:") + 1 if "Coefficients:" in lines else 0
    start += next((at for at, line in enumerate(lines[start:]) if line), 0)
    rows, numbers, end = [["term", "estimate"]], [start + 1], start
    for names, values in zip(lines[start::2], lines[start + 1 :: 2], strict=False):
        words = list(re.finditer(r"\S+", values))
        if not words or len(names) != len(values) or not all(_is_value(w[0]) for w in words):
            break
        for left, word in zip([0, *(word.end() for word in words)], words, strict=False):
            rows.append([names[left : word.end()].strip(), word[0]])
            numbers.append(end + 2)
        end += 2
    return [_Block(rows, numbers, start, end)] if end > start and not any(lines[end:][:1]) else []


def _sole_block(lines: list[str], source: Source) -> list[_Block]:
    """A file that is nothing but one table with headers of its own, or a pandas Series."""
    used = [at for at, line in enumerate(lines) if line and not re.match("dtype:|Name:", line)]
    pairs = [lines[at].rsplit(maxsplit=1) for at in used]
    if pairs and all(len(pair) == 2 and _is_value(pair[1]) for pair in pairs):
        rows = [[name.strip(), value] for name, value in pairs]
        if not any(re.search(r"\s\s|\s-?\d*\.\d", name) for name, _ in rows):
            numbers = [at + 1 for at in [used[0], *used]]
            return [_Block([["term", "estimate"], *rows], numbers, 0, len(lines))]
    block = _block(lines, used[0]) if used else None
    if block and block.end == used[-1] + 1:
        return [block]
    advice = "Save the results as JSON or CSV, with a header such as name,estimate,se."
    raise source.no_results("has no table of results that can be recognised", advice)
