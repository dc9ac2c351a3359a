"""Where a script runs and writes: a staging folder, or a copy of the project."""

import posixpath
import shutil
from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from parity_audit._core.system import path_from, remove_tree
from parity_audit._evidence.outputs import output_patterns, pipeline_files
from parity_audit._registry.model import Registry
from parity_audit._run.jobs import Job
from parity_audit._run.project_copy import ProjectCopy


def leaves_root(path: str) -> bool:
    first_part, _, _ = posixpath.normpath(path).partition("/")
    return first_part == ".." or bool(Path(path).anchor)


def output_outside_root(job: Job) -> str | None:
    patterns = output_patterns(job.pipeline) if job.pipeline else []
    paths = [side.results for side in job.by_module.values()]
    return next(filter(leaves_root, (*patterns, *paths)), None)


@dataclass(frozen=True)
class Workspace(ABC):
    registry: Registry
    job: Job
    folder: Path
    """Ours, for this one attempt."""

    @property
    def fresh(self) -> Path:
        """Where the fresh files stay, for the user to look at."""
        return self.folder / "fresh"

    @property
    @abstractmethod
    def working_folder(self) -> Path: ...

    @property
    @abstractmethod
    def output_root(self) -> Path:
        """What stands in for the root in the paths of outputs."""

    @abstractmethod
    def prepare(self, scratch: Path) -> dict[str, str]:
        """Make the folders, and give the variables that the script needs."""

    @abstractmethod
    def outputs(self) -> dict[str, Path]:
        """By its path from the root, each output that is there now."""

    @abstractmethod
    def close(self) -> dict[str, Path]:
        """Remove all but the fresh outputs, and say where those are."""

    def neighbours(self) -> set[str]:
        """The words of the commands that may share the working folder."""
        return set()

    def _written_outputs(self) -> dict[str, Path]:
        """A link to an old file is no fresh output."""
        top = self.output_root.resolve()
        outputs = self.outputs()
        return {path: file for path, file in outputs.items() if file.resolve().is_relative_to(top)}


def workspace_for(registry: Registry, job: Job, folder: Path) -> Workspace:
    kind = StagingFolder if job.results_env else CopyOfProject
    return kind(registry, job, folder)


class StagingFolder(Workspace):
    """The script runs in the project, and writes to the folder that a variable names."""

    @property
    def working_folder(self) -> Path:
        return self.registry.root

    @property
    def output_root(self) -> Path:
        return self.fresh

    @property
    def _staging(self) -> Path:
        """It stands where the real folder does, so that the pipeline's patterns apply."""
        return self.fresh if leaves_root(self.job.folder) else self.fresh / self.job.folder

    def prepare(self, scratch: Path) -> dict[str, str]:
        for likeliest, *_ in self._places().values():
            likeliest.parent.mkdir(parents=True, exist_ok=True)
        return {self.job.results_env or "": str(self._staging)}

    def outputs(self) -> dict[str, Path]:
        found = {}
        for path, places in self._places().items():
            file = next(filter(Path.is_file, places), None)
            if file:
                found[path] = file
        if not output_outside_root(self.job):
            taken = set(found.values())
            new = set(self.job.results_under(self.registry, self.fresh)) - self.job.expected
            found |= {path: self.fresh / path for path in new if self.fresh / path not in taken}
        return found

    def close(self) -> dict[str, Path]:
        return self._written_outputs()

    def neighbours(self) -> set[str]:
        sides = [side for side in self.registry.sides.values() if side.results_env]
        modules = self.registry.modules
        return {word for side in sides for name in modules for word in side.command(name)}

    def _places(self) -> dict[str, list[Path]]:
        """Where a script may put a file: as under the results folder or the root, or by name."""
        uses = Counter(map(posixpath.basename, self.job.expected))
        places = {}
        for path in self.job.expected:
            name = posixpath.basename(path)
            spellings = [path_from(Path(self.job.folder), path), path]
            inside = [each for each in spellings if not leaves_root(each)]
            if not inside or uses[name] == 1:
                inside.append(name)
            places[path] = [self._staging / each for each in inside]
        return places


class CopyOfProject(Workspace):
    """The script runs in a copy of the project, and writes where it always does."""

    @property
    def working_folder(self) -> Path:
        return self.folder / "project"

    @property
    def output_root(self) -> Path:
        return self.working_folder

    def prepare(self, scratch: Path) -> dict[str, str]:
        ProjectCopy(self.registry.root, self.working_folder, self._old_outputs(), scratch).make()
        return {}

    def outputs(self) -> dict[str, Path]:
        return outputs_in(self.registry, self.job, self.working_folder)

    def close(self) -> dict[str, Path]:
        kept = {}
        try:
            for path, file in self._written_outputs().items():
                kept[path] = self.fresh / path
                kept[path].parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, kept[path])
        finally:
            remove_tree(self.working_folder)
        return kept

    def _old_outputs(self) -> set[str]:
        """All that the command writes, also for the modules that were not selected."""
        registry, job = self.registry, self.job
        if job.pipeline:
            return job.expected.union(pipeline_files(registry, job.pipeline, registry.root))
        side = registry.sides[job.side]
        modules = registry.modules if job.command == side.run else job.modules
        return set(map(side.file, modules))


def outputs_in(registry: Registry, job: Job, root: Path) -> dict[str, Path]:
    files = {path: root / path for path in job.results_under(registry, root)}
    return {path: file for path, file in files.items() if file.is_file()}
