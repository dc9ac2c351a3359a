"""The one way to say that something could not be checked."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """What is wrong, where, and what to do next."""

    cause: str
    file: str | None = None
    line: int | None = None
    advice: str | None = None

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}" if self.file and self.line else self.file or ""

    def __str__(self) -> str:
        text = f"{self.place}: {self.cause}" if self.place else self.cause
        return f"{text.rstrip('.')}. {self.advice}" if self.advice else text


class ParityAuditError(Exception):
    """Bad input or a failed write. The command line prints it and exits with 2."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(
    cause: str, file: str | None = None, line: int | None = None, advice: str | None = None
) -> ParityAuditError:
    """An error with a single problem."""
    return ParityAuditError(Problem(cause, file, line, advice))


def did_you_mean(word: str, choices: Iterable[str]) -> str | None:
    """Advice that names the closest choice, if one is close."""
    import difflib

    by_lower = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), by_lower, n=1)
    return f'Did you mean "{by_lower[close[0]]}"?' if close else None
