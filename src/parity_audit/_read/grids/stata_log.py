"""Rewrite the coefficient tables of a Stata log as plain aligned lines."""

import re

_HEADER = re.compile(r"[^|]*\|.*\b[Ss]td\. [Ee]rr\.")
_RULE = re.compile(r"-+\+-+")
_NO_ESTIMATE = re.compile(r"\((omitted|base|empty)\)")
_NAME_WIDTH = 100


def without_stata_frames(lines: list[str]) -> list[str]:
    """The same number of lines, with factor levels under their full names, such as `1.male`."""
    lines = list(lines)
    for start, line in enumerate(lines):
        if _HEADER.match(line):
            end = start + 1
            while end < len(lines) and ("|" in lines[end] or _RULE.fullmatch(lines[end].strip())):
                end += 1
            header = " " * _NAME_WIDTH + line.partition("|")[2]
            lines[start:end] = [header, *_body(lines[start + 1 : end])]
    return lines


def _body(lines: list[str]) -> list[str]:
    headings = [line for line in lines if re.fullmatch(r"[^\s/]+ {2,}\| *", line)]
    equation = factor = ""
    plain = []
    for line in lines:
        left, _, values = line.partition("|")
        name = left.strip()
        if not values.strip():
            if line in headings:
                equation = f"{name}:" if len(headings) > 1 else ""
            else:
                factor = factor + name if factor.endswith("#") else name
            plain.append("-----")
            continue
        if factor and left.endswith("  "):
            name = _level(name, factor)
        elif factor and name.endswith("."):
            name = factor if name == "--." else name + factor
        if kind := _NO_ESTIMATE.search(values):
            values, name = values[: kind.start()], _flagged(name, kind[1])
        plain.append(f"{equation * (name[:1] != '/')}{name}".ljust(_NAME_WIDTH) + values)
    return plain


def _level(label: str, factor: str) -> str:
    parts = factor.split("#")
    discrete = [at for at, part in enumerate(parts) if not part.startswith("c.")]
    levels = [label] if len(discrete) == 1 else re.split(r"#| +", label)
    if len(levels) != len(discrete):
        return f"{label}.{factor}"
    for position, level in zip(discrete, levels, strict=True):
        parts[position] = f"{level}.{parts[position]}"
    return "#".join(parts)


def _flagged(name: str, kind: str) -> str:
    """The name as Stata stores it: `0b.male` for a base level, `o.age` for an omitted term."""
    flagged, count = re.subn(r"^(\d+)\.", rf"\1{'b' if kind == 'base' else 'o'}.", name)
    return flagged if count else f"o.{name}"
