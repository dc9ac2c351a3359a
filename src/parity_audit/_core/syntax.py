"""Mistakes in JSON, YAML and TOML, be the file results or a registry."""

from parity_audit._core.errors import ParityAuditError, refusal

YAML_SUFFIXES = (".yaml", ".yml")
MAX_DEPTH = 100
MAX_ALIASED_VALUES = 1_000_000
"""How many values YAML aliases may add to a document."""

_SLIPS = {
    "\u00a0": "That line has a no-break space: type a plain one.",
    "“": "That line has typographic quotes: type plain ones.",
    "−": "That line has a typographic minus sign: type a hyphen.",
    "```": "Remove the code fence.",
}


def mending_advice(text: str, line: int | None) -> str:
    """What to do about a syntax error, which pasted text often owes to a character."""
    written = text.split("\n")[line - 1 : line] if line else []
    slips = (advice for slip, advice in _SLIPS.items() if slip in "".join(written))
    return next(slips, "Mend that line.")


def too_deep(label: str) -> ParityAuditError:
    return refusal(f"is nested deeper than the limit of {MAX_DEPTH} levels", label)


def repeated_key(key: str, first_line: int, second_line: int, label: str) -> ParityAuditError:
    where = f"on lines {first_line} and {second_line}"
    if first_line == second_line:
        where = f"on line {first_line}"
    advice = "Remove the duplicate: most programs would silently keep only the last."
    return refusal(f'the key "{key}" appears twice, {where}', label, second_line, advice)
