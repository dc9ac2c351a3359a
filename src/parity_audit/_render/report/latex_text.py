"""Keeping users' text as text in LaTeX."""

import re
import unicodedata

from parity_audit._render.escape import visible

_GREEK = "αβγδεζηθικμνξπρστυφχψω"
_MATHS = {
    **{letter: unicodedata.name(letter).split()[-1].lower() for letter in _GREEK},
    "λ": "lambda",  # Unicode spells it "lamda"
    "Γ": "Gamma",
    "Δ": "Delta",
    "Θ": "Theta",
    "Λ": "Lambda",
    "Σ": "Sigma",
    "Ω": "Omega",
    "×": "times",
    "÷": "div",
    "√": "surd",
    "≤": "leq",
    "≥": "geq",
    "±": "pm",
    "∞": "infty",
}
_SPELLINGS = {
    **{letter: rf"\ensuremath{{\{name}}}" for letter, name in _MATHS.items()},
    **{letter: f"\\{letter}" for letter in "&%$#{}"},
    **{letter: f"{{{letter}}}" for letter in "[]*-`"},
    "_": r"\_\allowbreak{}",
    "/": r"/\allowbreak{}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "−": r"\ensuremath{-}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "–": "--",
    "—": "---",
    "…": r"\dots{}",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
}
_ACCENTS = {
    "\N{COMBINING GRAVE ACCENT}": "`",
    "\N{COMBINING ACUTE ACCENT}": "'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING TILDE}": "~",
    "\N{COMBINING DIAERESIS}": '"',
    "\N{COMBINING RING ABOVE}": "r",
    "\N{COMBINING CARON}": "v",
    "\N{COMBINING CEDILLA}": "c",
}
_ACCENTED = re.compile(r"(?P<letter>[A-Za-z])(?P<accent>.)")  # é, taken apart into e and ´
_SCIENTIFIC = re.compile(r"(?P<digits>[\d.]+)e(?P<power>-?\d+)")  # 1.5e-6


def latex(text: str) -> str:
    return "".join(map(_letter, unicodedata.normalize("NFC", visible(text))))


def _letter(letter: str) -> str:
    if letter in _SPELLINGS or letter.isascii():
        return _SPELLINGS.get(letter, letter)
    parts = _ACCENTED.fullmatch(unicodedata.normalize("NFD", letter))
    if parts and parts["accent"] in _ACCENTS:
        return f"\\{_ACCENTS[parts['accent']]}{{{parts['letter']}}}"
    # pdfLaTeX has no glyph for it, and would stop.
    return f"{{[}}U+{ord(letter):04X}{{]}}"


def latex_number(text: str) -> str:
    parts = _SCIENTIFIC.fullmatch(text)
    if parts:
        return f"{parts['digits']}e${parts['power']}$"
    return text.replace("inf", r"$\infty$") or "--"
