"""What JSON and YAML files may not do, be they results or a registry."""

from parity_audit._core.errors import ParityAuditError, refusal

MAX_DEPTH = 100
MAX_ALIASED_VALUES = 1_000_000
"""How many values YAML aliases may add to a document."""


def too_deep(label: str) -> ParityAuditError:
    return refusal(f"is nested deeper than the limit of {MAX_DEPTH} levels", label)


def repeated_key(key: str, first_line: int, second_line: int, label: str) -> ParityAuditError:
    where = f"on lines {first_line} and {second_line}"
    if first_line == second_line:
        where = f"on line {first_line}"
    advice = "Remove the duplicate: most programs would silently keep only the last."
    return refusal(f'the key "{key}" appears twice, {where}', label, second_line, advice)
