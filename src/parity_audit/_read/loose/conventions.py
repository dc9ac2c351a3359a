"""What differs between two printings of one result, and so is never compared.

A pattern here hides numbers from every check, so each asks for clear evidence: `0.5 s` alone may
be a result, and `Elapsed: 0.5 s` is a clock.
"""

import re
from functools import lru_cache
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
_DAY = r"[0-3]?\d(?:st|nd|rd|th)?"
_YEAR = r"(?:19|20)\d\d"
_ZONE = r"(?: ?[ap]m\b)?(?:z\b| ?[-+]\d\d:?\d\d\b| (?-i:UTC|[A-Z]{1,3}T)\b)?"
_CLOCK = rf"(?:[0-2]?\d:[0-5]\d:[0-5]\d(?:[.,]\d+)?|[0-2]\d:[0-5]\d|\d:[0-5]\d(?= ?[ap]m)){_ZONE}"
_START = r"(?<![\d.])"
_END = r"(?!\.?\d)"

_AMOUNT = r"\d+(?:[.,]\d+)?(?:e[-+]?\d+)?"
_UNIT = r"(?:(?:milli|micro|nano)?sec(?:ond)?s?|[mµμun]?s|min(?:ute)?s?|m|h(?:ou)?rs?|h)(?![a-z])"
_SPAN = rf"(?:{_AMOUNT} ?{_UNIT},? ?)+"
_STOPWATCH = (
    r"\b(?:elapsed(?:[ _]time)?|time[ _](?:elapsed|taken|used|spent|difference of)"
    r"|(?:run(?:ning)?|wall(?:[ -]?clock)?|cpu|execution|comput(?:ation(?:al)?|ing|e)|fit(?:ting)?"
    r"|estimation|training|solver?|processing|sampling)[ _-]?times?)"
)
_FINISHED = (
    r"\b(?:finished|completed?|done|ran|fit(?:ted)?|converged|solved|executed|computed|passed"
    r"|compiled|loaded|estimated|trained|generated|built)\b[^\d]{0,40}? in"
)
_PROGRAMS = r"stata(?:/\w+)?|python|julia|matlab|sas|numpy|scipy|pandas|statsmodels|cantera"
_STAR_LEVEL = r"(?:0?[.,]\d+|\d+ ?%)"


class _Convention(NamedTuple):
    name: str
    hint: re.Pattern[str]
    """A quick test of the line in lower case, which spares most lines the pattern."""
    pattern: re.Pattern[str]


def _convention(name: str, hint: str, *patterns: str) -> _Convention:
    return _Convention(name, re.compile(hint), re.compile("|".join(patterns), re.IGNORECASE))


_CONVENTIONS = (
    _convention(
        PATH,
        r"[/\\]|\.[a-z]",
        r"\b[a-z]{3,5}://\S+",  # https://example.org/2
        # /home/ann/My Project 2/fit.log, then /tmp/run7 and C:\work\7
        r"(?<![\w/)\]])(?:~?/[^\s/]+/|[a-z]:[\\/])"
        r"(?:(?:[^\s,;:=]| (?=\S)){0,200}?\.[a-z]{1,7}\b[\w.]*|\S*)",
        r"(?<![\w/.])\.{1,2}[/\\]\S+",  # ../run7
        # results/2026/fit-7.csv
        r"(?<![\w./\\-])[\w./\\-]+\.(?:csv|tsv|txt|log|smcl|dta|do|json|ya?ml|xlsx?|rds|rdata|tex"
        r"|md|html?|parquet|np[yz]|h5|pkl|png|pdf|svg|py|jl|out|dat|xml)\b",
    ),
    _convention(
        DATE,
        r"\d:\d\d|(?:19|20)\d\d|\d/\d\d?/\d",
        # Mon Dec 21 02:45:37 UTC 2026, and December 21, 2026
        rf"{_WEEKDAY}\b{_MONTH} +{_DAY},? (?:{_CLOCK} )?{_YEAR}{_END}",
        rf"{_WEEKDAY}{_START}{_DAY},?[ -]?{_MONTH},?[ -]?{_YEAR}{_END}",  # Mon, 21 Dec 2026
        rf"{_WEEKDAY}{_START}{_YEAR}([-/])[01]\d\1[0-3]\d(?:t{_CLOCK})?{_END}",  # 2026-12-21
        rf"{_WEEKDAY}{_START}[0-3]?\d([-/.])[0-3]?\d\2{_YEAR}{_END}",  # 21.12.2026
        rf"{_START}[0-3]\d/[0-3]\d/\d\d{_END}",  # 12/21/26
        rf"{_WEEKDAY}\b{_MONTH} +{_DAY} (?={_CLOCK})",  # Dec 21 02:45:37
        rf"\b{_MONTH} {_YEAR}{_END}",  # December 2026
        rf"\b{_YEAR}[01]\d[0-3]\d[t_-]\d{{4,6}}z?\b",  # 20261221_024537
        rf"(?:\br; t=[\d.]+ )?{_START}{_CLOCK}{_END}",  # 02:45:37, after Stata's timer too
        rf"(?:©|\(c\)|copyright) {_YEAR}(?:-{_YEAR})?",
    ),
    _convention(
        DURATION,
        r"time|elapsed|took|duration| in \d|second|^(?:real|user|sys)\s",
        rf"{_STOPWATCH}[^\d:=]{{0,30}}[:=]?\s*(?:{_SPAN}|{_AMOUNT})",  # Elapsed time (s): 1.5
        rf"(?:\btook|{_FINISHED}) {_SPAN}",  # Converged in 1.5 seconds
        rf"^\W*(?:total )?(?:time|duration):\s*{_SPAN}\.?$",  # Time: 1.5 s
        rf"{_SPAN}(?:elapsed|\((?:warm-up|sampling|total)\))",  # 1.5 sec elapsed
        rf"{_AMOUNT} seconds \([^()]*allocations[^()]*\)",  # Julia's @time
        rf"^(?:real|user|sys)\s+{_SPAN}$",  # the shell's time
        rf"\b(?:user|sys|total):? {_SPAN}(?=,|sys|total|$)(?<=s, )",  # IPython's CPU times
    ),
    _convention(
        VERSION,
        rf"\.\d+\.\d|_\d+\.\d|vers|release|\bv\d|{_PROGRAMS}",
        r"\b[a-z][\w.]{1,40}_\d+\.\d+(?:[.-]\d+)*(?=\s+[a-z]|\s*$)",  # R's lme4_1.1-31
        r"\b(?:version|release)[ :=]+v?\d+(?:[.-]\d+)*\w*",  # version 4.2
        r"(?<![\d.])\d{1,4}\.\d{1,3}(?:\.\d{1,4})+(?:-\d+|\.?[a-z]+\d*)?(?![\d.]\d)",  # 0.15.0rc1
        r"\bv\d+(?:\.\d+)+",
        rf"\b(?:{_PROGRAMS}) \d{{1,2}}\.\d{{1,2}}(?!\d)",  # Stata 18.0
    ),
    _convention(
        MACHINE,
        r"host|machine|platform|pid|running under|commit|0x",
        # Host: node 12
        r"\b(?:host(?: ?name)?|machine|platform|pid|running under) ?[:=] *"
        r"\S+(?: \S+)*?(?=,|\s\s|$)",
        r"\bcommit:? [0-9a-f]{7,40}\b",
        r"\b0x[0-9a-f]{6,}\b",
    ),
    _convention(
        MARKUP,
        r"signif|[*+†] ?p|\*:|\[\d|\[,|\^\d|table|figure|panel|page|\bp ?<",
        r"signif\w*\.? codes?:.*",
        rf"(?<![\d*])(?:\*+|[+†])[:=,]? ?p(?:[ -]?value)? ?<=? ?{_STAR_LEVEL}",  # ** p<0.05
        r"^\s*\[\d+,?\](?=\s)|\[\[\d+\]\]|\[,\d+\]",  # R's [1], [[1]], [1,] and [,1]
        r"^\W*(?:table|figure|panel) [a-z]?\d+(?:\.\d+)*(?![\d.]\d|\s+[-\d])",  # Table 2.
        r"\bpage \d+(?: of \d+)?$",
    ),
)
_GAP = "  "

# The whole label of a clock, in a column's header or a key: `elapsed`, `fit_time` or `Runtime (s)`.
_LABELS = {
    DURATION: re.compile(
        rf"(?:total[ _])?{_STOPWATCH}(?:[ _]?[(\[]?{_UNIT}[)\]]?)?", re.IGNORECASE
    ),
    DATE: re.compile(r"date(?:[ _]?time)?|time[ _]?stamp|(?:created|started|finished)[ _]at", re.I),
    VERSION: re.compile(r"(?:\w+[ _])?version", re.IGNORECASE),
    MACHINE: re.compile(r"pid|host(?:name)?", re.IGNORECASE),
}


class Ignored(NamedTuple):
    convention: str
    text: str


def without_conventions(line: str, *, keep_markup: bool = False) -> tuple[str, list[Ignored]]:
    """The line with a gap for each piece that is ignored, and those pieces."""
    ignored: list[Ignored] = []
    lower = line.lower()
    for name, hint, pattern in _CONVENTIONS:
        if hint.search(lower) and not (keep_markup and name == MARKUP):
            ignored += [Ignored(name, found[0]) for found in pattern.finditer(line)]
            line = pattern.sub(_GAP, line)
    return line, ignored


@lru_cache(maxsize=4096)
def convention_of_label(label: str) -> str | None:
    """Why a number with this label is ignored, if it is. Of `run/elapsed`, the last part counts."""
    last = label.rpartition("/")[2]
    return next((name for name, pattern in _LABELS.items() if pattern.fullmatch(last)), None)
