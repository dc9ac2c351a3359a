"""Rewrite the coefficient tables of a Stata log as plain aligned lines."""

import re
from dataclasses import dataclass

_HEADER = re.compile(r"[^|]*\|.*\b[Ss]td\. [Ee]rr\.")  # `wage | Coefficient  Std. err.`
_RULE = re.compile(r"\s*-+\+-+")  # ------+------
_EQUATION = re.compile(r"[^\s/]+ {2,}\| *")  # `select       |`, flush left and with no values
_NO_ESTIMATE = re.compile(r"\((omitted|base|empty)\)")  # (omitted)
_LEVEL_PARTS = re.compile(r"#| +")  # `male#2` or `1 2`
_LEADING_LEVEL = re.compile(r"^(\d+)\.")  # the 0 of 0.male
_NAME_WIDTH = 100
_PLAIN_RULE = "-----"


@dataclass
class _Headings:
    """What the lines without values have said about the rows under them."""

    equation: str = ""
    factor: str = ""


def without_stata_frames(lines: list[str]) -> list[str]:
    """The same number of lines, with factor levels under their full names, such as `1.male`."""
    lines = list(lines)
    for start, line in enumerate(lines):
        if "|" in line and _HEADER.match(line):
            end = start + 1
            while end < len(lines) and ("|" in lines[end] or _RULE.fullmatch(lines[end])):
                end += 1
            _, _, headers = line.partition("|")
            lines[start:end] = [" " * _NAME_WIDTH + headers, *_body(lines[start + 1 : end])]
    return lines


def _body(lines: list[str]) -> list[str]:
    has_equations = sum(bool(_EQUATION.fullmatch(line)) for line in lines) > 1
    headings = _Headings()
    plain = []
    for line in lines:
        left, _, values = line.partition("|")
        name = left.strip()
        if values.strip():
            plain.append(_row(left, values, headings))
            continue
        plain.append(_PLAIN_RULE)
        if _EQUATION.fullmatch(line):
            headings.equation = f"{name}:" if has_equations else ""
        elif headings.factor.endswith("#"):  # an interaction that goes on over two lines
            headings.factor += name
        else:
            headings.factor = name
    return plain


def _row(left: str, values: str, headings: _Headings) -> str:
    name, factor = left.strip(), headings.factor
    if factor and left.endswith("  "):
        name = _level(name, factor)
    elif factor and name.endswith("."):  # a lag, such as L1.
        name = factor if name == "--." else name + factor
    no_estimate = _NO_ESTIMATE.search(values)
    if no_estimate:
        values, name = values[: no_estimate.start()], _flagged(name, no_estimate[1])
    if not name.startswith("/"):  # ancillary parameters belong to no equation
        name = headings.equation + name
    return name.ljust(_NAME_WIDTH) + values


def _level(label: str, factor: str) -> str:
    parts = factor.split("#")
    discrete = [at for at, part in enumerate(parts) if not part.startswith("c.")]
    levels = [label] if len(discrete) == 1 else _LEVEL_PARTS.split(label)
    if len(levels) != len(discrete):
        return f"{label}.{factor}"
    for position, level in zip(discrete, levels, strict=True):
        parts[position] = f"{level}.{parts[position]}"
    return "#".join(parts)


def _flagged(name: str, kind: str) -> str:
    """The name as Stata stores it: `0b.male` for a base level, `o.age` for an omitted term."""
    flag = "b" if kind == "base" else "o"
    flagged, count = _LEADING_LEVEL.subn(rf"\1{flag}.", name)
    return flagged if count else f"o.{name}"
