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
_INVISIBLE = re.compile(
    r"\\(?:[hv]?phantom|[hv]space\*?|label|(?:cell|row|text)?color(?:\[\w+\])?|noalign|rule"
    rf"(?:\[[^\]]*\])?{GROUP}|begin|end|multirow(?:\[\w\])?{GROUP}|SetCell(?:\[[^\]]*\])?)"
    rf"(?:{GROUP}|\*)(?:\[[a-z!]*\])?"
)
_POWER_OF_TEN = re.compile(r"\s*\\(?:times|cdot)[\s$]*10\s*\^\s*(?:\{\s*([-+]?\d+)\s*\}|(\d))")
_FOOTNOTE_MARK = re.compile(r"(?<=\d)[${}\s]*(?:\^|\\textsuperscript|\\tnote)\{?(?=[0-9a-zA-Z])")
_COMMAND = re.compile(r"\\([a-zA-Z]+)\*?(?:\[[a-z]{1,2}\](?=\{))?|\\(.)", re.DOTALL)
_ESCAPED = {"_": "\ue000", "$": "\ue001", "{": "\ue002", "}": "\ue003"}
_RESTORED = str.maketrans({stand_in: letter for letter, stand_in in _ESCAPED.items()})


def plain_text(latex: str) -> str:
    text = _INVISIBLE.sub("", latex)
    text = _POWER_OF_TEN.sub(lambda power: f"e{power[1] or power[2]}", text)
    text = _FOOTNOTE_MARK.sub("\ue004", text)  # so that 0.12^1 does not become 0.121
    text = re.sub(r"\\(['`\"^~])\{?([a-zA-Z])\}?", lambda m: m[2] + _ACCENTS[m[1]], text)
    text = _COMMAND.sub(_shown, text)
    text = re.sub(r"[{}$^]", "", text).replace("~", " ").replace("\ue004", "^")
    text = re.sub(r"(?<![-\w])--(?=[\d.])", "-", text.translate(_RESTORED))
    text = re.sub(r"^- +(?=[\d.])", "-", " ".join(text.split()))
    return re.sub(r"(?<=\*) (?=\*+$)", "", text)


def _shown(command: re.Match[str]) -> str:
    name, letter = command.groups()
    if letter:
        return (
            "" if letter in "(),!/-" else " " if letter in "\\;:" else _ESCAPED.get(letter, letter)
        )
    if name in _SYMBOLS:
        return _SYMBOLS[name] + "*" * command[0].endswith("*")
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    greek = name.upper().removeprefix("VAR").replace("LAMBDA", "LAMDA")
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {greek}")
    except KeyError:
        return ""
