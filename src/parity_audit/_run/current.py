"""What the outputs hold in the working tree, and which of them are not compared."""

from collections.abc import Collection
from pathlib import Path, PurePosixPath

from parity_audit._core.errors import ParityAuditError, Problem
from parity_audit._core.table import Table
from parity_audit._core.words import counted, listed, quoted
from parity_audit._evidence.outputs import (
    Recorded,
    exclusion_of,
    holds_results,
    matched_files,
    output_patterns,
    pipeline_files,
    short_names,
)
from parity_audit._evidence.results import read_table
from parity_audit._read.file_names import is_results_name
from parity_audit._registry.model import EXCLUSION, Pipeline, Registry, Side

# These are text with numbers in it, yet the numbers are no results.
_DRAWINGS = (".svg", ".eps", ".ps", ".pgf", ".tikz", ".gph")
_MOST_NAMED = 10


def side_output(registry: Registry, side: Side, module: str) -> Recorded:
    own = side.for_module(module)
    table = read_table(registry.root / own.results, own.read, own.rename)
    return Recorded(own.results, module, side.name, table)


def pipeline_outputs(registry: Registry, pipeline: Pipeline) -> list[Recorded]:
    """The outputs that hold results. The error names every one that cannot be read."""
    place = registry.document.place(("pipeline", "outputs"))
    advice = "Run the pipeline first, or mend the pattern."
    problems = [
        Problem(f'the output "{pattern}" matches no file', *place, advice)
        for pattern in output_patterns(pipeline)
        if not matched_files(registry, [pattern], registry.root)
    ]
    tables: dict[str, Table] = {}
    unreadable = []
    for path in pipeline_files(registry, pipeline, registry.root):
        if not is_results_name(path) and not _is_asked_for(pipeline, path):
            continue
        try:
            tables[path] = read_table(registry.root / path, pipeline.read, {})
        except ParityAuditError as error:
            if holds_results(path):  # else it may be a figure or a cache, which a remark names
                problems += error.problems
                unreadable.append(path)
    if unreadable:
        cause = f"{counted(len(unreadable), 'output')} cannot be read"
        advice = f"To leave one out, add {quoted(EXCLUSION + unreadable[0])} to outputs."
        problems.append(Problem(cause, *place, advice))
    if problems:
        raise ParityAuditError(*problems)
    names = short_names(tables)
    return [Recorded(path, names[path], None, table) for path, table in tables.items()]


def _is_asked_for(pipeline: Pipeline, path: str) -> bool:
    """Whether a pattern spells out the file's name or its suffix, as `out/*.res` does."""
    suffix = PurePosixPath(path).suffix
    if suffix.lower() in _DRAWINGS:
        return False
    return any(pattern.endswith(suffix or path) for pattern in output_patterns(pipeline))


def passed_over(
    registry: Registry, pipeline: Pipeline, compared: Collection[str], fresh: Path | None = None
) -> list[str]:
    """Remarks on the files that match `outputs` and are not compared, here or under `fresh`."""
    patterns = output_patterns(pipeline)
    matched = set(matched_files(registry, patterns, registry.root))
    if fresh:
        matched.update(matched_files(registry, patterns, fresh))
    excluded = {path for path in matched if exclusion_of(pipeline, path)}
    others = (matched - excluded).difference(compared)
    by_reason = {
        "not read as results": {path for path in others if not holds_results(path)},
        'left out with "!", and taken for input': excluded,
    }
    return [
        f"not compared ({reason}): {listed(sorted(paths), most=_MOST_NAMED)}"
        for reason, paths in by_reason.items()
        if paths
    ]
