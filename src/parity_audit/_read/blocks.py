"""Cut a text into blocks at its headings, and tell which table each line belongs with."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from parity_audit._core.patterns import matching
from parity_audit._read.loose.conventions import without_conventions
from parity_audit._read.source import Grid, Piece, Source, TextLine

NOT_SELECTED = "a block that was not selected"

# #### wet season ####, !!!! 3sls !!!! or ==== Model 2 ====
_BANNER = re.compile(
    r"\s*(?P<mark>[#*!=~>+-])(?P=mark){2,}+[ !]*+(?P<title>[^\t]*?\w[^\t]*?)"
    r"[ !]*(?:(?P=mark){3,}|<{3,})[\s,;]*"
)
_MARKDOWN_HEADING = re.compile(r"(?P<marks>#{1,6}) +(?P<title>\S.*)")  # ## Results
_COMMAND = re.compile(r"[.>] +(?P<title>[A-Za-z].*)")  # . regress y x, and > summary(fit)
# Table 2. Wages, and statsmodels' OLS Regression Results
_TITLE = re.compile(r"\W*(?P<title>Table\b.*|[A-Z][\w ]*(?: Results|Estimation Summary))\s*")
# What else starts a model's output: R's call, and the lines over a table of Stata or statsmodels.
_START_OF_A_MODEL = re.compile(r"Call:|Equation:|Dep\. Variable:|.*\s\sNumber of obs +=")
# A heading's block runs to the next heading of its own level, or of a lower one.
_BANNER_LEVEL, _COMMAND_LEVEL, _TITLE_LEVEL = 10, 100, 200
_LONGEST_BANNER = 300


class Block(NamedTuple):
    """A heading and the lines under it, by their positions."""

    title: str
    path: str
    """The titles of the blocks around it and its own, made unique: `wet/Variance`."""
    start: int
    end: int


class _Heading(NamedTuple):
    position: int
    title: str
    level: int


def is_banner(text: str) -> bool:
    return _banner(text) is not None


def title_of(text: str) -> str:
    """A heading's words, without the clock that may stand in it."""
    steady, _ = without_conventions(text, keep_markup=True)
    return " ".join(steady.split())


def blocks_of(lines: list[TextLine], *, is_markdown: bool = False) -> list[Block]:
    blocks: list[Block] = []
    open_blocks: dict[int, int] = {}  # by level, the place of each, outermost first
    for heading in _headings(lines, is_markdown):
        while open_blocks and heading.level <= max(open_blocks):
            _, closed = open_blocks.popitem()
            blocks[closed] = blocks[closed]._replace(end=heading.position)
        outer = [blocks[place].title for place in open_blocks.values()]
        path = "/".join([*outer, heading.title])
        open_blocks[heading.level] = len(blocks)
        blocks.append(Block(heading.title, path, heading.position, len(lines)))
    paths = numbered([block.path for block in blocks])
    return [block._replace(path=path) for block, path in zip(blocks, paths, strict=True)]


def numbered(titles: list[str]) -> list[str]:
    """The titles, with `(1)`, `(2)` and so on after those that are not unique."""
    uses = Counter(titles)
    seen: Counter[str] = Counter()
    unique = []
    for title in titles:
        seen[title] += 1
        unique.append(f"{title} ({seen[title]})" if uses[title] > 1 else title)
    return unique


def _headings(lines: list[TextLine], is_markdown: bool) -> Iterator[_Heading]:
    banner_levels: dict[str, int] = {}  # the mark that comes first is the outermost
    in_code = False
    for position, line in enumerate(lines):
        text = line.text.rstrip()
        in_code ^= text.startswith(("```", "~~~")) and is_markdown
        banner = _banner(text)
        marked = _MARKDOWN_HEADING.fullmatch(text) if is_markdown and not in_code else None
        command = _COMMAND.fullmatch(text)
        titled = _TITLE.fullmatch(text)
        if banner:
            level = banner_levels.setdefault(banner["mark"], _BANNER_LEVEL + len(banner_levels))
            yield _Heading(position, title_of(banner["title"]), level)
        elif marked:
            yield _Heading(position, title_of(marked["title"]), len(marked["marks"]))
        elif command:
            yield _Heading(position, title_of(command["title"]), _COMMAND_LEVEL)
        elif titled:
            yield _Heading(position, title_of(titled["title"].replace("*", "")), _TITLE_LEVEL)
        elif text == "Call:" and position + 1 < len(lines):
            yield _Heading(position, title_of(lines[position + 1].text), _TITLE_LEVEL)


def _banner(text: str) -> re.Match[str] | None:
    return _BANNER.fullmatch(text) if len(text) < _LONGEST_BANNER else None


def selected_lines(lines: list[TextLine], source: Source, *, is_markdown: bool) -> list[TextLine]:
    """The lines of the block that `select` names. If it names none, it may still name a table."""
    blocks = blocks_of(lines, is_markdown=is_markdown)
    choices = {block.path: [block.title] for block in blocks}
    path = chosen_title(choices, source)
    if path is None:
        source.titles = list(choices)
        return lines
    block = next(block for block in blocks if block.path == path)
    for outside in (lines[: block.start + 1], lines[block.end :]):
        if outside:
            place = f"lines {outside[0].line} to {outside[-1].line}"
            source.ignore(NOT_SELECTED, "\n".join(line.text for line in outside), place)
    source.options = replace(source.options, select=None)
    return lines[block.start + 1 : block.end]


def chosen_title(choices: dict[str, list[str]], source: Source) -> str | None:
    """The one title that `select` means. Each title comes with the other names that it goes by."""
    wanted = source.options.select or ""
    found = [wanted] if wanted in choices else []
    if not found:
        pattern = [wanted.casefold()]
        found = [
            title for title, others in choices.items() if _is_called([title, *others], pattern)
        ]
    if len(found) > 1:
        raise source.several("block", wanted, found)
    if found:
        source.note(f'Only the block "{found[0]}" is read.')
    return found[0] if found else None


def _is_called(names: list[str], pattern: list[str]) -> bool:
    return bool(matching(pattern, [name.casefold() for name in names]).any())


def grids_with_text(pieces: list[Piece], source: Source) -> list[Grid]:
    """The grids, each with its text. Text goes with the table above, until a heading comes."""
    grids: list[Grid] = []
    waiting: list[TextLine] = []
    for piece in pieces:
        if isinstance(piece, Grid):
            piece.around = [*waiting, *piece.around]
            grids.append(piece)
            waiting = []
        elif waiting or not grids or _starts_a_block(piece):
            waiting.append(piece)
        else:
            grids[-1].around.append(piece)
    if grids:
        grids[-1].around += waiting
    else:
        source.loose += waiting
    for grid in grids:
        grid.prose = grid.prose or [line.text for line in grid.around if line.text]
    return grids


def _starts_a_block(line: TextLine) -> bool:
    if not line.text or line.label:
        return False
    patterns = (_MARKDOWN_HEADING, _COMMAND, _TITLE)
    is_heading = is_banner(line.text) or any(each.fullmatch(line.text) for each in patterns)
    return is_heading or bool(_START_OF_A_MODEL.match(line.text))
