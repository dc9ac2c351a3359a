"""One assertion, as it is written."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from parity_audit._assertions.source.comments import Notes
from parity_audit._assertions.source.forms import Form
from parity_audit._recorder.handover import Position

Role = Literal["asserted", "negated", "discarded"]
"""What becomes of the verdict: it must hold, it must not, or nothing looks at it."""
Origin = Literal["literal", "default", "constant", "parameter", "expression"]


class Constant(NamedTuple):
    """A name that is given one literal, once. A parameter's default is one too."""

    name: str
    position: Position
    """Of the literal."""
    uses: int | None
    """None if its name spells its value, as `DECIMAL_4` does, so that it cannot change anyway."""
    is_global: bool
    notes: Notes


@dataclass(frozen=True, slots=True)
class Argument:
    """One tolerance of a call."""

    origin: Origin
    value: float | None
    """If the source shows it."""
    stamp: str
    """Changes with the text of the argument, and of whatever its names are set to."""
    text: str = ""
    position: Position | None = None
    """None if the call leaves it out."""
    constant: Constant | None = None
    parameter: str | None = None
    """The parameter of the enclosing function that it hands on, if that serves nothing else."""


@dataclass(slots=True, eq=False)
class Site:
    form: Form
    position: Position
    statement: Position
    owner: str
    """The outermost function around it, such as `TestFit.test_se`; empty outside any."""
    source: str
    sides: tuple[str, ...]
    fingerprint: str
    """Of what is compared, whatever the tolerances, messages and layout."""
    arguments: dict[str, Argument]
    role: Role
    same_sides: bool
    notes: Notes
    callee: str
    """The full name of the function that is called."""
    key: str = ""
    """Its name in a recording."""

    @property
    def is_wrapper(self) -> bool:
        return self.form.formula is None

    @property
    def line(self) -> int:
        return self.position.line
