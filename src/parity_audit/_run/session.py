"""What all the scripts of one `verify-repro` share: threads, a scratch folder, and protection."""

import contextlib
import itertools
import re
import tempfile
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from parity_audit._core.system import remove_tree
from parity_audit._registry.model import Registry
from parity_audit._run.attempt import Attempt, attempt, blame, obstacle
from parity_audit._run.jobs import Job
from parity_audit._run.process import Runner
from parity_audit._run.protection import Protection
from parity_audit._run.workspace import workspace_for

T = TypeVar("T")

_UNSAFE_IN_A_NAME = re.compile(r"[^\w-]")  # the slash of a module named wet/ols
_LONGEST_NAME = 40  # paths in the copy must stay short for Windows
_WAKE_SECONDS = 0.2  # on Windows, Ctrl-C cannot break a wait that has no end


@dataclass
class Session:
    registry: Registry
    scratch: Path
    runner: Runner
    protection: Protection
    kept: set[Path] = field(default_factory=set)
    """The folders of attempts that the user should be able to look into afterwards."""
    _numbers: Iterator[int] = field(default_factory=lambda: itertools.count(1))

    def in_parallel(
        self, work: Callable[[Job], T], jobs: Iterable[Job], at_once: int
    ) -> Generator[tuple[Job, T], None, None]:
        """Each job's result as it comes. Closing the iterator ends the scripts."""
        pool = ThreadPoolExecutor(at_once)
        try:
            pending = {pool.submit(work, job): job for job in jobs}
            while pending:
                done, _ = wait(pending, _WAKE_SECONDS, FIRST_COMPLETED)
                for future in done:
                    yield pending.pop(future), future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            self.runner.stop()
            pool.shutdown()

    def attempts(self, job: Job, *, twice: bool) -> list[Attempt]:
        folder = self._folder_for(job)
        reason = obstacle(self.registry, job)
        if reason:
            return [Attempt(folder, "skipped", reason)]
        first = self._attempt(job, folder / "first")
        if twice and not first.failure:
            return [first, self._attempt(job, folder / "second")]
        return [first]

    def _attempt(self, job: Job, folder: Path) -> Attempt:
        with self.protection.during_run(folder) as changes:
            result = attempt(workspace_for(self.registry, job, folder), self.runner, self.scratch)
        blame(result, job, changes)
        return result

    def _folder_for(self, job: Job) -> Path:
        sole_module = job.modules if len(job.modules) == 1 else []
        words = dict.fromkeys([str(next(self._numbers)), *sole_module, job.side])
        name = _UNSAFE_IN_A_NAME.sub("_", "-".join(words))
        return self.scratch / name[:_LONGEST_NAME]


@contextlib.contextmanager
def open_session(
    registry: Registry, timeout: float | None, tell: Callable[[str], None]
) -> Iterator[Session]:
    scratch = Path(tempfile.mkdtemp(prefix="parity-audit-")).resolve()
    session = None
    try:
        protection = Protection(registry, scratch / "originals", tell)
        session = Session(registry, scratch, Runner(timeout), protection)
        yield session
    finally:
        wanted = set()
        if session:
            # With --twice, the other attempt is worth a look too.
            wanted = {folder.parent for folder in session.kept} | session.protection.kept
        _remove_all_but(scratch, wanted)


def _remove_all_but(path: Path, wanted: set[Path]) -> None:
    if path in wanted:
        return
    within = {each for each in wanted if each.is_relative_to(path)}
    if within:
        for each in path.iterdir():
            _remove_all_but(each, within)
    elif path.is_dir():  # a log beside a kept copy may stay
        remove_tree(path)
