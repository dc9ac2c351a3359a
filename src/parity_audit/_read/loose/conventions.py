"""What differs between two printings of one result, and so is never compared.

A pattern here hides numbers from every check, so each asks for clear evidence: `0.5 s` alone may
be a result, and `Elapsed: 0.5 s` is a clock.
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
_DAY = r"[0-3]?\d(?:st|nd|rd|th)?"
_YEAR = r"(?:19|20)\d\d"
_ZONE = r"(?: ?[ap]m\b)?(?:z\b| ?[-+]\d\d:?\d\d\b(?!\.\d)| (?-i:UTC|[A-Z]{1,3}[SDEM]T)\b)?"
_CLOCK = rf"(?:[0-2]?\d:[0-5]\d:[0-5]\d(?:[.,]\d+)?|[0-2]\d:[0-5]\d|\d:[0-5]\d(?= ?[ap]m)){_ZONE}"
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
_STAR_LEVEL = r"(?:0?[.,]\d+|\d+ ?%)"
_ROOT = r"(?<![\w/)\]])(?:~?/[^\s/]+/|[a-z]:[\\/])"
_IN_A_PATH = r"[^\s,;:=]"
_SUFFIXES = (
    "csv|tsv|txt|log|smcl|dta|do|json|ya?ml|xlsx?|rds|rdata|tex|md|html?|parquet|np[yz]|h5|pkl"
    "|png|pdf|svg|py|jl|out|dat|xml"
)

_PATTERNS = {
    PATH: (
        r"\b[a-z]{3,5}://\S+",  # https://example.org/2
        # /home/ann/My Project 2/fit.log
        rf"{_ROOT}(?:{_IN_A_PATH}| (?![\s/\\]|-?\d*\.\d)){{0,200}}?[/\\]"
        r"[\w-]+\.[a-z]{1,7}\b[\w.]*",
        rf"{_ROOT}{_IN_A_PATH}*",  # /tmp/run/7 and C:\work\7
        rf"(?<![\w/.])\.{{1,2}}[/\\]{_IN_A_PATH}+",  # ../7
        rf"(?<![\w./\\-])[\w./\\-]+\.(?:{_SUFFIXES})\b(?!\()",  # results/2026/fit.csv
    ),
    DATE: (
        # Mon Dec 21 02:45:37 UTC 2026, and December 21, 2026
        rf"{_WEEKDAY}\b{_MONTH} {{1,2}}{_DAY},? (?:{_CLOCK} )?{_YEAR}{_END}",
        rf"{_WEEKDAY}{_START}{_DAY},?[ -]?{_MONTH},?[ -]?{_YEAR}{_END}",  # Mon, 21 Dec 2026
        rf"{_WEEKDAY}{_START}{_YEAR}([-/])[01]\d\1[0-3]\d(?:t{_CLOCK})?{_END}",  # 2026-12-21
        rf"{_WEEKDAY}{_START}[0-3]?\d([-/.])[0-3]?\d\2{_YEAR}{_END}",  # 21.12.2026
        rf"{_START}[0-3]\d/[0-3]\d/\d\d{_END}",  # 12/21/26
        rf"{_WEEKDAY}\b{_MONTH} {{1,2}}{_DAY} (?={_CLOCK})",  # Dec 21 02:45:37
        rf"\b{_MONTH} {_YEAR}{_END}",  # December 2026
        # In another language: Date: lun., 21 déc. 2026
        rf"(?<=date:) +(?:[^\W\d]+\.?,? )?{_DAY}\.? [^\W\d]+\.? {_YEAR}{_END}",
        rf"\b{_YEAR}[01]\d[0-3]\d[t_-]\d{{4,6}}z?\b",  # 20261221_024537
        rf"(?:\br; t=[\d.]+ )?{_START}{_CLOCK}{_END}",  # 02:45:37, after Stata's timer too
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
        rf"\b(?:{_PROGRAMS})(?:/\w+)? [1-9]\d?\.\d{{1,2}}(?![\de])",  # Stata/SE 18.0
    ),
    MACHINE: (
        # Platform: x86_64-pc-linux-gnu (64-bit)
        r"^\W*(?:host(?: ?name)?|machine|platform|running under): +[a-z][^\s,;]*(?: [^\s,;:=]+)*$",
        r"\bpid[ :=]+\d{3,7}(?![\d.])",
        r"\bcommit:? [0-9a-f]{7,40}\b",
        r"\b0x[0-9a-f]{6,}\b",
    ),
    MARKUP: (
        r"signif\w*\.? codes?:(?:[\s\d.*'‘’`\"+]|ns)*",
        rf"(?<![\d*])(?:\*+|[+†])[:=,]? ?p(?:[ -]?value)? ?<=? ?{_STAR_LEVEL}",  # ** p<0.05
        r"^\s*\[\d+,?\](?=\s)|\[\[\d+\]\]|\[,\d+\]",  # R's [1], [[1]], [1,] and [,1]
        r"^\W*(?:table|figure|panel) [a-z]?\d+(?:\.\d+)?(?!\.?\d|\s+[-\d])",  # Table 2.
        r"\bpage \d+(?: of \d+)?$",
    ),
}
# Something that a line in lower case must hold for a convention to apply. Most lines hold none.
_HINTS = {
    PATH: r"[/\\]|\.[a-z]",
    DATE: r":\d\d|(?:19|20)\d\d(?!\.?\d)|/\d\d?/\d|\d{8}[t_-]\d",
    DURATION: r"time|elapsed|took| in \d|second|ations |\(total|it/s|s/[ise]|^(?:real|user|sys)",
    VERSION: rf"\.\d+\.\d|_\d+\.\d|version|release|v\d|{_PROGRAMS}",
    MACHINE: r"host|machine|platform|pid|running under|commit|0x",
    MARKUP: r"signif|[*+†][:=,]? ?p|\[[\d,]|table|figure|panel|page",
}
# The whole of a header or a key: `elapsed`, `fit_time`, `Runtime (s)`.
_LABELS = {
    DURATION: rf"(?:total[ _])?{_STOPWATCH}",
    DATE: r"date[ _]?time|time[ _]?stamp|(?:created|started|finished)[ _]at",
    VERSION: r"(?:\w+[ _])?version",
}
_GAP = "  "


class Ignored(NamedTuple):
    convention: str
    text: str


def without_conventions(line: str, *, keep_markup: bool = False) -> tuple[str, list[Ignored]]:
    """The line with a gap for each piece that is ignored, and those pieces."""
    ignored: list[Ignored] = []
    lower = line.lower()
    for name, hint in _hints():
        if hint.search(lower) and not (keep_markup and name == MARKUP):
            ignored += [Ignored(name, found[0]) for found in _pattern(name).finditer(line)]
            line = _pattern(name).sub(_GAP, line)
    return line, ignored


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
