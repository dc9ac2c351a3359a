"""One loosening, and the note that lets it through."""

from typing import NamedTuple

from parity_audit._core.findings import Finding, Place, place_json
from parity_audit._core.jsonable import Json
from parity_audit._core.words import budget_text, quoted


class Loosening(NamedTuple):
    change: str
    """Stable words for what changed; a `[[loosened]]` entry repeats them."""
    module: str | None = None
    place: Place | None = None
    previous: float | None = None
    """Set where the way through is a `loosened` note on the budget, with this `from`."""
    reason: str | None = None
    """Set once a note has accepted it."""

    @property
    def note(self) -> str:
        """What to add to the registry."""
        if self.previous is not None:
            return f'loosened = {{ from = {budget_text(self.previous)}, reason = "..." }}'
        return f'[[loosened]]\nchange = {quoted(self.change)}\nreason = "..."'

    def finding(self, ref: str) -> Finding:
        where = "to the registry" if self.previous is None else "to the budget"
        message = f"since {ref}: {self.change}. If that is intended, add a new note {where}:"
        return Finding("loosened", "error", self.module, f"{message}\n{self.note}", self.place)

    def to_dict(self) -> Json:
        return {
            "module": self.module,
            "change": self.change,
            "accepted": self.reason is not None,
            "reason": self.reason,
            "note": self.note,
            **place_json(self.place),
        }


class LooseningCheck(NamedTuple):
    ref: str
    loosenings: list[Loosening]

    def findings(self) -> list[Finding]:
        return [each.finding(self.ref) for each in self.loosenings if each.reason is None]

    @property
    def accepted(self) -> list[Loosening]:
        return [each for each in self.loosenings if each.reason is not None]

    def to_dict(self) -> Json:
        return {
            "status": "fail" if self.findings() else "pass",
            "ref": self.ref,
            "loosenings": [each.to_dict() for each in self.loosenings],
        }
