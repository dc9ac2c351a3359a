"""A recording: what one platform, or one shard, measured at each assertion."""

import dataclasses
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import msgspec

from parity_audit._assertions.source.forms import Wrapper
from parity_audit._core.errors import refusal
from parity_audit._core.files import shown
from parity_audit._core.view import View
from parity_audit._recorder.formulas import FORMULAS
from parity_audit._recorder.handover import Machine
from parity_audit._recorder.tally import PRECISIONS, Counts, Tally

FORMAT = 1
_SIGNIFICANT_DIGITS = 7
_EXACT_FIELDS = ("tolerances", "strictest", "actual", "expected")
_LINE_DEPTH = 4  # files, a file, its assertions, one of them
_RECORD_AGAIN = "Delete it, and run `parity-audit record` again."


@dataclass
class Measurement(Tally):
    fed_by: dict[str, str] | None = None
    """For a wrapper: which of its parameters each of the formula's tolerances comes from."""

    def parameter_for(self, tolerance: str) -> str | None:
        return tolerance if self.fed_by is None else self.fed_by.get(tolerance)


@dataclass
class Entry:
    """One assertion."""

    counts: Counts = field(default_factory=Counts)
    measurements: list[Measurement] = field(default_factory=list)
    stamps: dict[str, str] = field(default_factory=dict)
    """For each tolerance whose value the source does not show: how it was written."""
    least_share: float | None = None
    """Of the runs of `--vary`, if they differed."""
    relays: bool = False
    """Some calls are counted at its function's callers, which pass the tolerance."""

    @property
    def share(self) -> float:
        return max((each.share for each in self.measurements), default=0.0)


@dataclass
class FileRecord:
    assertions: dict[str, Entry] = field(default_factory=dict)
    wrappers: dict[str, Wrapper] = field(default_factory=dict)
    passed: list[str] = field(default_factory=list)
    """The test functions that passed in all their cases. An inherited one is `FILE::NAME`."""
    missed: dict[str, list[str]] = field(default_factory=dict)
    """The others, with a checksum of each case that did not pass. None are listed if none did."""


@dataclass
class Recording:
    format: int
    platform: Machine
    runs: list[str]
    """What each run varied."""
    complete: bool
    """False if pytest stopped early."""
    files: dict[str, FileRecord]


class _Header(msgspec.Struct):
    format: int


def read_recordings(view: View, folder: Path) -> dict[str, Recording]:
    """By name. CI systems put downloaded files in folders of their own, so those count too."""
    files = view.glob(folder, "**/*.json") if view.is_dir(folder) else []
    return {file.removesuffix(".json"): read_recording(view, folder / file) for file in files}


def read_recording(view: View, path: Path) -> Recording:
    raw = view.read(path).removeprefix(b"\xef\xbb\xbf")
    try:
        version = msgspec.json.decode(raw, type=_Header).format
        if version != FORMAT:
            cause = f"is a recording of format {version}, and this version reads format {FORMAT}"
            raise refusal(cause, shown(path), advice="Upgrade parity-audit, or record again.")
        recording = msgspec.json.decode(raw, type=Recording)
    except (msgspec.MsgspecError, UnicodeError, RecursionError) as error:
        raise refusal(f"is not a recording: {error}", shown(path), advice=_RECORD_AGAIN) from error
    entries = (entry for file in recording.files.values() for entry in file.assertions.values())
    if not all(_is_sound(each) for entry in entries for each in entry.measurements):
        raise refusal("holds a measurement that cannot be right", shown(path), advice=_RECORD_AGAIN)
    return recording


def _is_sound(measurement: Measurement) -> bool:
    formula = FORMULAS.get(measurement.formula)
    if formula is None or measurement.tolerances.keys() != set(formula.names):
        return False
    sizes = measurement.share, measurement.gap, measurement.relative_gap, measurement.size
    return measurement.precision in PRECISIONS and min(sizes) >= 0


def recording_bytes(recording: Recording) -> bytes:
    """Sorted, with one line for each assertion, so that a diff shows which ones moved."""
    return (_layout(_pruned(recording), 0) + "\n").encode()


def _pruned(value: Any, *, exact: bool = False) -> Any:
    """As JSON, without the fields that hold their defaults and the digits that are noise."""
    if dataclasses.is_dataclass(value):
        return {
            each.name: _pruned(getattr(value, each.name), exact=each.name in _EXACT_FIELDS)
            for each in dataclasses.fields(value)
            if getattr(value, each.name) != _default(each)
        }
    if isinstance(value, dict):
        return {key: _pruned(each, exact=exact) for key, each in value.items()}
    if isinstance(value, list):
        return [_pruned(each) for each in value]
    if isinstance(value, float) and not exact:
        return float(f"{value:.{_SIGNIFICANT_DIGITS}g}")
    return value


def _default(of: dataclasses.Field[Any]) -> Any:
    return of.default if of.default_factory is dataclasses.MISSING else of.default_factory()


def _layout(value: Any, depth: int) -> str:
    if not isinstance(value, dict) or not value or depth == _LINE_DEPTH:
        return json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False)
    indent = " " * depth
    lines = [
        f"{indent} {json.dumps(key)}: {_layout(value[key], depth + 1)}" for key in sorted(value)
    ]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
