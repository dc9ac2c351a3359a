"""What a valid registry says."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, NamedTuple

from parity_audit._core.errors import ParityAuditError, Problem, did_you_mean
from parity_audit._core.findings import Place
from parity_audit._core.table import ReadOptions
from parity_audit._core.view import WORKING_TREE, View
from parity_audit._registry.document import Document, KeyPath

FORMAT = 1
MODULE_SLOT = "{module}"
EXCLUSION = "!"
"""Before a pattern of a pipeline's outputs, it leaves those files out."""
_PARTS_OF_A_FILE = ("select", "sheet", "model")


class Metric(NamedTuple):
    """A way to measure the gap in one quantity. `scaled` is the gap of a re-run."""

    kind: Literal["abs", "rel", "z", "scaled"]
    quantity: str

    def __str__(self) -> str:
        return f"{self.kind}_{'est' if self.quantity == 'estimate' else self.quantity}"


class Loosened(NamedTuple):
    """The note that lets one rise of a value through."""

    previous: float
    reason: str


class Origin(NamedTuple):
    """Where a value is written."""

    document: Document
    path: KeyPath


@dataclass(frozen=True, eq=False)
class Budget:
    metric: Metric
    value: float
    origin: Origin | None = None
    """None for a default that nobody wrote down."""
    grade: str | None = None
    reason: str | None = None
    frozen: bool = False
    loosened: Loosened | None = None

    @property
    def place(self) -> Place | None:
        return self.origin.document.place(self.origin.path) if self.origin else None

    def label(self, override: "Override | None") -> str:
        """The metric, and the override's scope where it belongs to one."""
        return f"{self.metric} ({override.scope})" if override else str(self.metric)


@dataclass(frozen=True, eq=False)
class Override:
    """Takes the cells of a side, of some rows, or both, out of the module's own budgets."""

    side: str | None
    rows: tuple[str, ...]
    budgets: tuple[Budget, ...]
    ignore: str | None
    place: Place | None = None

    @property
    def scope(self) -> str:
        parts = []
        if self.side:
            parts.append(f"side {self.side}")
        if self.rows:
            parts.append(f"rows {' '.join(self.rows)}")
        return ", ".join(parts)


class Bands(NamedTuple):
    """Cuts that turn a number into a conclusion. A cut belongs to the band above it."""

    rows: tuple[str, ...]
    quantity: str
    cuts: tuple[float, ...]
    labels: tuple[str, ...]
    place: Place | None = None


class Headline(NamedTuple):
    rows: tuple[str, ...]
    metric: Metric | None
    place: Place


@dataclass(frozen=True, eq=False)
class Module:
    name: str
    place: Place | None = None
    about: str | None = None
    headline: Headline | None = None
    budgets: tuple[Budget, ...] = ()
    overrides: tuple[Override, ...] = ()
    bands: tuple[Bands, ...] = ()
    exact: tuple[str, ...] = ()
    zero: float | None = None
    repro: Budget | None = None

    def all_budgets(self) -> Iterator[tuple[Budget, Override | None]]:
        yield from ((budget, None) for budget in self.budgets)
        yield from ((budget, each) for each in self.overrides for budget in each.budgets)


class Policy(NamedTuple):
    trigger: float = 5
    target: float = 3
    floor: float = 1e-6
    zero: float = 1e-12
    repro: float = 1e-9
    gate: str = "all"
    stars: tuple[float, ...] = (0.1, 0.05, 0.01)

    def zero_for(self, module: Module) -> float:
        return self.zero if module.zero is None else module.zero

    def repro_for(self, module: Module) -> float:
        return module.repro.value if module.repro else self.repro


@dataclass(frozen=True)
class Side:
    name: str
    results: str
    place: Place
    subject: bool = False
    optional: bool = False
    run: tuple[str, ...] = ()
    results_env: str | None = None
    rename: Mapping[str, str] = field(default_factory=dict)
    read: ReadOptions = field(default_factory=ReadOptions)
    by_module: Mapping[str, "Side"] = field(default_factory=dict)
    """This side as it is for each module that has settings of its own."""

    def file(self, module: str) -> str:
        """The results file of a module, from the registry's root."""
        return self.by_module.get(module, self).results.replace(MODULE_SLOT, module)

    def command(self, module: str) -> tuple[str, ...]:
        return tuple(word.replace(MODULE_SLOT, module) for word in self.run)

    def for_module(self, module: str) -> "Side":
        """This side of one module: its `results`, `read` and `rename`, with nothing left open."""
        side = self.by_module.get(module, self)
        return Side(
            self.name,
            self.file(module),
            self.place,
            subject=self.subject,
            optional=self.optional,
            run=self.run,
            results_env=self.results_env,
            rename=side.rename,
            read=with_module(side.read, module),
        )


def with_module(read: ReadOptions, module: str) -> ReadOptions:
    """The settings, with the module's name where they say `{module}`."""
    for name in _PARTS_OF_A_FILE:
        part = getattr(read, name)
        if part and MODULE_SLOT in part:
            read = replace(read, **{name: part.replace(MODULE_SLOT, module)})
    return read


class Step(NamedTuple):
    name: str
    rows: tuple[str, ...]
    place: Place


@dataclass(frozen=True)
class Pipeline:
    """One command that makes many output files, held to a baseline."""

    run: tuple[str, ...]
    outputs: tuple[str, ...]
    """File patterns, from the registry's root."""
    results_env: str | None
    read: ReadOptions
    steps: tuple[Step, ...]
    claims: Module
    """The tolerances against the baseline, with the defaults filled in."""


BASELINE_CLAIMS = Module(
    "pipeline",
    budgets=(Budget(Metric("abs", "estimate"), 1e-6), Budget(Metric("abs", "se"), 1e-4)),
    exact=("n", "stars"),
)


class Tests(NamedTuple):
    """Where tolerances are written in tests, and where their recordings are kept."""

    paths: tuple[str, ...]
    """Files or folders, from the registry's root."""
    recordings: Path


class Waiver(NamedTuple):
    """A `[[loosened]]` entry: lets through one loosening that is not a raised value."""

    change: str
    reason: str


@dataclass(frozen=True)
class Registry:
    document: Document
    root: Path
    policy: Policy
    sides: Mapping[str, Side]
    modules: Mapping[str, Module]
    pipeline: Pipeline | None
    lock_file: Path
    lock_include: tuple[str, ...]
    baseline_file: Path
    waivers: tuple[Waiver, ...]
    budgets_from: str | None
    tests: Tests | None
    view: View = WORKING_TREE
    """How the files that it names are seen."""

    @property
    def path(self) -> Path:
        return self.document.source.path

    @property
    def label(self) -> str:
        return self.document.source.label

    @property
    def source_files(self) -> list[Path]:
        """Its own file, and the one that `budgets_from` names."""
        if not self.budgets_from:
            return [self.path]
        file, _, _ = self.budgets_from.rpartition("::")
        return [self.path, self.root / file]

    @property
    def subject(self) -> Side:
        return next(side for side in self.sides.values() if side.subject)

    @property
    def references(self) -> list[Side]:
        return [side for side in self.sides.values() if not side.subject]

    def select(self, names: list[str]) -> list[Module]:
        """The named modules, or all of them when none is named."""
        unknown = [name for name in names if name not in self.modules]
        if unknown:
            raise ParityAuditError(*map(self._unknown, unknown))
        wanted = set(names)
        return [each for each in self.modules.values() if not wanted or each.name in wanted]

    def _unknown(self, name: str) -> Problem:
        advice = did_you_mean(name, self.modules) or "`parity-audit audit --all` lists the modules."
        return Problem(f'has no module "{name}"', self.label, advice=advice)
