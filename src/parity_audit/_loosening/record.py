"""One loosening, and the note that lets it through."""

from typing import NamedTuple

from parity_audit._core.findings import Finding, Place
from parity_audit._core.words import budget_text, quoted
from parity_audit._registry.model import Module

Topic = tuple[str | None, str]


class Loosening(NamedTuple):
    change: str
    """Stable words for what changed; a `[[loosened]]` entry repeats them."""
    module: str | None = None
    place: Place | None = None
    about: str | None = None
    """What was loosened, without the amounts, where `change` holds some."""
    own_note: str | None = None
    """What to write beside a tolerance, where a `[[loosened]]` entry will not do."""
    holder: str = "note to the registry"
    """What to add and where, in words."""
    detail: str | None = None
    """An example, which a note need not repeat."""
    reason: str | None = None
    """Set once a note has accepted it."""

    @classmethod
    def in_module(cls, module: Module, words: str, about: str | None = None) -> "Loosening":
        return cls(f"{module.name}: {words}", module.name, module.place, about)

    @property
    def topic(self) -> Topic:
        """The same for one loosening and for the smaller steps in which it was made."""
        return self.module, self.about or self.change

    @property
    def note(self) -> str:
        return self.own_note or f'[[loosened]]\nchange = {quoted(self.change)}\nreason = "..."'

    def finding(self, ref: str) -> Finding:
        what = f"{self.change} ({self.detail})" if self.detail else self.change
        message = f"since {ref}: {what}. If that is intended, add a new {self.holder}:\n{self.note}"
        return Finding("loosened", "error", self.module, message, self.place)


def from_to(old: float, new: float) -> str:
    return f"from {budget_text(old)} to {budget_text(new)}"


class LooseningCheck(NamedTuple):
    ref: str
    loosenings: list[Loosening]
    unread: list[str]
    """The evidence of the earlier version that could not be read, and so not be missed either."""
    obstacles: list[Finding]

    def findings(self) -> list[Finding]:
        unnoted = [each.finding(self.ref) for each in self.loosenings if each.reason is None]
        return unnoted + self.obstacles

    @property
    def accepted(self) -> list[Loosening]:
        return [each for each in self.loosenings if each.reason is not None]
