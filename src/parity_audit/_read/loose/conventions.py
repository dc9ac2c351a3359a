"""What differs between two printings of one result, and so is never compared.

A pattern here hides numbers from every check, so each asks for clear evidence: `0.5 s` alone may
be a result, and `Elapsed: 0.5 s` is a clock. No pattern asks which digit stands where, so lines of
one shape need to be searched only once.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

DATE = "a date or a time"
DURATION = "a duration"
VERSION = "a version"
PATH = "a path"
MACHINE = "a detail of the machine"
MARKUP = "layout markup"
NAME = "part of a name or a header"

_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?"
)
_WEEKDAY = r"(?:\b(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?,? +)?"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_YEAR = r"\d{4}"
_ZONE = r"(?:z\b|(?: ?\+|-| -(?=\d\d:))\d\d:?\d\d\b(?!\.\d)| (?-i:UTC|[A-Z]{1,3}[SDEM]T)\b)?"
_CLOCK = rf"\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m\b)?{_ZONE}"
_THEN_CLOCK = rf"(?:(?:t|,? (?:at |- )?){_CLOCK})?"
_START = r"(?<![\d.])"
_END = r"(?!\.?\d)"

_AMOUNT = r"\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_UNIT = r"(?:(?:milli|micro|nano)?sec(?:ond)?s?|[mµμun]?s|min(?:ute)?s?|m|h(?:ou)?rs?|h)(?![a-z/])"
_SPAN = rf"{_AMOUNT} ?{_UNIT}(?: ?{_AMOUNT} ?{_UNIT}){{0,2}}"  # 1.5 s, or 2m 3s
_STOPWATCH = (
    r"\b(?:(?<![a-z]s )elapsed(?:[ _]time)?|(?:time|seconds)[ _](?:elapsed|taken|difference of)"
    r"|(?:run(?:ning)?|wall(?:[ -]?clock)?|cpu|real|execution|comput(?:ation(?:al)?|ing|e)"
    r"|fit(?:ting)?|estimation|training|solver?)[ _-]?time)"
    rf"(?:[ _]?[(\[]?(?:in )?{_UNIT}[)\]]?)?"
)
_FINISHED = (
    r"\b(?:finished|completed?|done|ran|fit(?:ted)?|converged|solved|executed|computed|passed"
    r"|compiled|loaded|estimated|trained|generated|built)\b"
)
_PROGRAMS = "stata|python|julia|matlab|sas|numpy|scipy|pandas|statsmodels|cantera"
_STAR_LEVEL = r"(?:\d?[.,]\d+|\d+ ?%)"
_ROOT = r"(?<![\w/)\]<])(?:~?/[a-z._][\w.-]*/|[a-z]:[\\/])"
_IN_A_PATH = r"[^\s,;:=<>|()\"']"
_SUFFIXES = (
    r"csv|tsv|txt|log|smcl|dta|do|json|ya?ml|xlsx?|rds|rdata|tex|md|html?|parquet|np[yz]|h\d|pkl"
    r"|png|pdf|svg|py|jl|out|dat|xml"
)

_PATTERNS = {
    PATH: (
        r"\b[a-z]{3,5}://[^\s<>|\"]+",  # https://example.org/2
        # /home/ann/My Project 2/fit.log
        rf"{_ROOT}(?:{_IN_A_PATH}| (?![\s/\\]|-?\d*\.\d)){{0,200}}?[/\\]"
        r"[\w-]+\.[a-z]{1,7}\b[\w.]*",
        rf'(?<="){_ROOT}[^"]{{0,200}}(?=")',  # "/tmp/out/run 7"
        rf"{_ROOT}(?:{_IN_A_PATH}| (?=[\w-]+[/\\]))*",  # /tmp/out/run 7/2 and C:\work\7
        rf"(?<![\w/.])\.{{1,2}}[/\\]{_IN_A_PATH}+",  # ../7
        rf"(?<![\w./\\-])[\w./\\-]+\.(?:{_SUFFIXES})\b(?!\()",  # results/2026/fit.csv
    ),
    DATE: (
        # Mon Dec 21 02:45:37 UTC 2026
        rf"{_WEEKDAY}\b{_MONTH} {{1,2}}{_DAY} (?:{_YEAR} )?{_CLOCK}(?: {_YEAR})?{_END}",
        # December 21, 2026, and SAS's 10:15 Monday, December 21, 2026
        rf"(?:{_START}{_CLOCK} )?{_WEEKDAY}\b{_MONTH} {{1,2}}{_DAY}, {_YEAR}{_THEN_CLOCK}{_END}",
        rf"\b(?:mon|tue|wed|thu|fri|sat|sun),? {_MONTH} {_DAY} {_YEAR}{_THEN_CLOCK}{_END}",
        # Mon, 21 Dec 2026, and Stata's 21dec2026
        rf"{_WEEKDAY}{_START}{_DAY},?[ -]?{_MONTH},?[ -]?{_YEAR}{_THEN_CLOCK}{_END}",
        rf"{_WEEKDAY}{_START}{_YEAR}([-/])\d\d\1\d\d{_THEN_CLOCK}{_END}",  # 2026-12-21 02:45
        rf"{_WEEKDAY}{_START}\d\d?([-/.])\d\d?\2{_YEAR}{_THEN_CLOCK}{_END}",  # 21.12.2026
        rf"{_START}\d\d/\d\d/\d\d{_THEN_CLOCK}{_END}",  # 12/21/26
        rf"(?:(?<=[a-z]{{2}} )|(?<=date: ))(?=[a-z]{{4}}){_MONTH} {_YEAR}{_END}",  # in March 2026
        # In another language: Date: lun., 21 déc. 2026
        rf"(?<=date:) +(?:[^\W\d]+\.?,? )?{_DAY}\.? [^\W\d]+\.? {_YEAR}{_END}",
        r"\b\d{8}[t_-](?:\d\d){2,3}z?\b(?!\.\d)",  # 20261221_024537
        # 02:45:37 and 2:45 pm, after Stata's timer too. 57:43 alone may be a ratio.
        rf"(?:\br; t=[\d.]+ )?{_START}(?=\d\d?:\d\d(?::\d\d| ?[ap]m\b)){_CLOCK}{_END}",
        rf"(?:(?<=time:)|(?<=\bat)|(?<=[\[<])) *{_CLOCK}{_END}",  # Time: 02:45, and [00:12<00:03
        rf"(?:©|copyright(?: \(c\))?) {_YEAR}(?:-{_YEAR})?",
    ),
    DURATION: (
        # Elapsed time (s): 1.5
        rf"{_STOPWATCH}(?: was| is| of)?\s*[:=]?\s*(?:{_SPAN}|{_AMOUNT})",
        rf"(?:\btook|{_FINISHED}[^\d]{{0,40}}? in) {_SPAN}",  # Converged in 1.5 seconds
        rf"(?<=iterations )(?:in |\(){_SPAN}",  # after 7 iterations in 1.5 s
        rf"^\W*(?:total )?(?:time|duration):\s*{_SPAN}\.?\s*$",  # Time: 1.5 s
        rf"{_START}{_SPAN} ?(?:elapsed|\((?:warm-up|sampling|total)\))",  # 1.5 sec elapsed
        rf"{_START}{_AMOUNT} seconds \([^()]*allocations[^()]*\)",  # Julia's @time
        rf"^(?:real|user|sys)\s+{_SPAN}$",  # the shell's time
        r"^cpu times: user .*",  # IPython's %time
        rf"{_START}(?:\d+s )?{_AMOUNT} ?(?:it/s|[mu]?s/(?:it|step|epoch))\b",  # a progress bar
    ),
    VERSION: (
        r"\b[a-z][\w.]{1,40}_\d+\.\d+(?:[.-]\d+)*(?=\s+[a-z]|\s*$)",  # R's lme4_1.1-31
        r"\b(?:version[ :=]+|release )v?\d+(?:\.\d+(?:[.-]\d+)*\w*|(?![\d.]))",  # version 4.2
        # 0.15.0rc1, but not 1.234.567
        r"(?<![\d.])(?!\d{1,3}(?:\.\d{3})+(?!\d))\d{1,4}(?:\.\d{1,4}){2,3}(?:-\d+|\.?[a-z]+\d*)?"
        + _END,
        r"\bv\d+(?:\.\d+)+(?![\de])",
        rf"\b(?:{_PROGRAMS})(?:/\w+)? \d\d?\.\d{{1,2}}(?![\de])",  # Stata/SE 18.0
    ),
    MACHINE: (
        # Platform: x86_64-pc-linux-gnu (64-bit)
        r"^\W*(?:host(?: ?name)?|machine|platform|running under): +[a-z][^\s,;]*(?: [^\s,;:=]+)*$",
        r"\bpid[ :=]+\d{3,7}(?![\d.])",
        r"\bcommit:? [\da-f]{7,40}\b",
        r"\b\dx[\da-f]{6,}\b",
    ),
    MARKUP: (
        r"signif\w*\.? codes?:(?: {0,2}[\d.]+ ?['‘`\"][^\d]{1,3}['’\"])+(?: \d(?![\d.]))?",
        rf"(?<![\d*])(?:\*+|[+†])[:=,]? ?p(?:[ -]?value)? ?<=? ?{_STAR_LEVEL}",  # ** p<0.05
        r"^\s*\[\d+,?\](?=\s)|\[\[\d+\]\]|\[,\d+\]",  # R's [1], [[1]], [1,] and [,1]
        r"^\W*(?:table|figure|panel) [a-z]?\d+(?:\.\d+)?(?!\.?\d|\s+[-\d])",  # Table 2.
        r"\bpage \d+(?: of \d+)?$",
    ),
}
# Something that a line in lower case must hold for a convention to apply. Most lines hold none.
_HINTS = {
    PATH: r"[/\\]|\.[a-z]",
    DATE: r":\d\d|(?<![\d.])\d{4}(?!\.?\d)|\d[./]\d\d?[./]\d|\d{8}[t_-]\d",
    DURATION: r"time|elapsed|took| in \d|second|ations |\(total|it/s|s/[ise]|^(?:real|user|sys)",
    VERSION: rf"\.\d+\.\d|_\d+\.\d|version|release|v\d|{_PROGRAMS}",
    MACHINE: r"host|machine|platform|pid|running under|commit|\dx",
    MARKUP: r"signif|[*+†][:=,]? ?p|\[[\d,]|table|figure|panel|page",
}
# The whole of a header or a key: `elapsed`, `fit_time`, `Runtime (s)`.
_LABELS = {
    DURATION: rf"(?:total[ _])?{_STOPWATCH}",
    DATE: r"date[ _]?time|time[ _]?stamp|(?:created|started|finished)[ _]at",
    VERSION: r"(?:\w+[ _])?version",
}
_SHAPE = str.maketrans("0123456789", "0000000000")
_TAKEN = "\n"
"""Covers what one convention took, from the next."""
_GAP = "  "


class Ignored(NamedTuple):
    convention: str
    text: str


class _Span(NamedTuple):
    start: int
    end: int
    convention: str


def without_conventions(line: str, *, keep_markup: bool = False) -> tuple[str, list[Ignored]]:
    """The line with a gap for each piece that is ignored, and those pieces."""
    kept, ignored = [], []
    done = 0
    for start, end, convention in _spans(line.translate(_SHAPE), keep_markup):
        kept.append(line[done:start])
        ignored.append(Ignored(convention, line[start:end]))
        done = end
    return _GAP.join([*kept, line[done:]]), ignored


@lru_cache(maxsize=1 << 14)
def _spans(shape: str, keep_markup: bool) -> tuple[_Span, ...]:
    spans: list[_Span] = []
    lower = shape.lower()
    for name, hint in _hints():
        if not hint.search(lower) or (keep_markup and name == MARKUP):
            continue
        for found in _pattern(name).finditer(shape):
            if _TAKEN not in found[0]:
                spans.append(_Span(*found.span(), name))
        shape = _pattern(name).sub(lambda found: _TAKEN * len(found[0]), shape)
    return tuple(sorted(spans))


@lru_cache(maxsize=4096)
def convention_of_label(label: str) -> str | None:
    """Why a number with this label is ignored, if it is. Of `run/elapsed`, the last part counts."""
    _, _, last = label.lower().rpartition("/")
    return next((name for name, form in _LABELS.items() if re.fullmatch(form, last)), None)


# Compiling all of these would cost an audit more than reading its files does.
@cache
def _hints() -> list[tuple[str, re.Pattern[str]]]:
    return [(name, re.compile(hint)) for name, hint in _HINTS.items()]


@cache
def _pattern(name: str) -> re.Pattern[str]:
    return re.compile("|".join(_PATTERNS[name]), re.IGNORECASE)
