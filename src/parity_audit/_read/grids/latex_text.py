"""What a piece of LaTeX shows on the page, as plain text."""

import re
import unicodedata

GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"

_SYMBOLS = {
    **dict.fromkeys(["times", "texttimes"], "×"),
    **dict.fromkeys(["ast", "star", "textasteriskcentered"], "*"),
    **dict.fromkeys(["dagger", "dag", "textdagger"], "†"),
    **dict.fromkeys(["textless", "lt", "le", "leq"], "<"),
    **dict.fromkeys(["textgreater", "gt", "ge", "geq"], ">"),
    **dict.fromkeys(["textbar", "mid", "vert"], "|"),
    **dict.fromkeys(["textminus", "textendash", "textemdash"], "-"),
    **dict.fromkeys(["quad", "qquad", "newline", "par", "item", "enspace"], " "),
    **{name: name for name in ("log", "ln", "exp", "max", "min")},
    "cdot": "·",
    "pm": "±",
    "infty": "∞",
    "checkmark": "✓",
    "textunderscore": "\ue000",
}
_ACCENTS = {"'": "\u0301", "`": "\u0300", '"': "\u0308", "^": "\u0302", "~": "\u0303"}
# \hspace{1em}, \cellcolor{gray} and others whose argument is not shown.
_INVISIBLE = re.compile(
    r"\\(?:[hv]?phantom|[hv]space\*?|label|(?:cell|row|text)?color(?:\[\w+\])?|noalign|cline|rule"
    rf"(?:\[[^\]]*\])?{GROUP}|begin|end|multirow(?:\[\w\])?{GROUP}|SetCell(?:\[[^\]]*\])?)"
    rf"(?:{GROUP}|\*)(?:\[[a-z!]*\])?"
)
# The sizes and definitions around a table: \scalebox{0.8}, \def\sym#1{…}, 0.9\textwidth and 3pt.
_LAYOUT = re.compile(
    r"\\(?:documentclass|usepackage|includegraphics|input|include|(?:eq|auto|c)?ref|cite\w*|url"
    rf"|scalebox|setstretch|linespread|captionsetup|geometry|fontsize{GROUP}|setcounter{GROUP}"
    rf"|(?:re)?newcommand\*?(?:\{{\\\w+\}}|\\\w+)\[\d\]|newcolumntype{GROUP}|def\\\w+(?:#\d)+"
    rf"|renewcommand\*?\{{?\\\w+stretch\}}?|multicolumn{GROUP})\*?(?:\[[^\]]*\])?{GROUP}"
    r"|-?(?<![\d.])[\d.]+ ?(?:\\\w*(?:width|height|skip)\b|(?:pt|e[mx]|[cm]m|in)(?=\s*[}\]]))"
)
_MACRO = re.compile(r"\\(?:(?:re)?newcommand|def)\*?\{?\\(\w+)\}?(?=\{)")  # \newcommand{\Rsq}{0.57}
# \times 10^{-6}
_POWER_OF_TEN = re.compile(
    r"(?<!\s)\s*\\(?:times|cdot)[\s$]*10\s*\^\s*(?:\{\s*([-+]?\d+)\s*\}|(\d))"
)
# The start of the ^{1} in 0.12^{1}
_FOOTNOTE_MARK = re.compile(r"(?<=\d)[${}\s]*(?:\^|\\textsuperscript|\\tnote)\{?(?=[0-9a-zA-Z])")
_ACCENT = re.compile(r"\\(['`\"^~])\{?([a-zA-Z])\}?")  # \'{e}
_COMMAND = re.compile(r"\\([a-zA-Z]+)\*?(?:\[[a-z]{1,2}\](?=\{))?|\\(.)", re.DOTALL)  # \beta or \%
_GROUPING = re.compile(r"[{}$^]")  # the marks of $x^{2}$
_DASH_AS_MINUS = re.compile(r"(?<![-\w])--(?=[\d.])")  # --0.3
_SPACED_MINUS = re.compile(r"^- +(?=[\d.])")  # - 0.3
_SPACED_STARS = re.compile(r"(?<=\*) (?=\*+$)")  # * **
# Characters that are meant as written wait as private ones, until the markup is gone.
_ESCAPED = {"_": "\ue000", "$": "\ue001", "{": "\ue002", "}": "\ue003", "^": "\ue004"}
_RESTORED = str.maketrans({stand_in: letter for letter, stand_in in _ESCAPED.items()})
_UNSEEN_LETTERS = "(),!/-"
_SPACE_LETTERS = "\\;:"


def plain_text(latex: str) -> str:
    text = _INVISIBLE.sub("", latex)
    text = _POWER_OF_TEN.sub(lambda power: f"e{power[1] or power[2]}", text)
    text = _FOOTNOTE_MARK.sub(_ESCAPED["^"], text)  # so that 0.12^1 does not become 0.121
    text = _ACCENT.sub(lambda accent: accent[2] + _ACCENTS[accent[1]], text)
    text = _COMMAND.sub(_shown, text)
    text = _GROUPING.sub("", text).replace("~", " ").translate(_RESTORED)
    text = " ".join(_DASH_AS_MINUS.sub("-", text).split())
    return _SPACED_STARS.sub("", _SPACED_MINUS.sub("-", text))


def without_layout(latex: str) -> str:
    """A line outside the tabulars, without its sizes, and with a macro's name as a label."""
    return _MACRO.sub(r"  \1 = ", _LAYOUT.sub("", latex)).replace("}{", "} {")


def _shown(command: re.Match[str]) -> str:
    name, letter = command.groups()
    if letter:
        return _shown_letter(letter)
    if name in _SYMBOLS:
        star = "*" if command[0].endswith("*") else ""
        return _SYMBOLS[name] + star
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    greek = name.upper().removeprefix("VAR").replace("LAMBDA", "LAMDA")
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {greek}")
    except KeyError:
        return ""


def _shown_letter(letter: str) -> str:
    if letter in _UNSEEN_LETTERS:
        return ""
    return " " if letter in _SPACE_LETTERS else _ESCAPED.get(letter, letter)
