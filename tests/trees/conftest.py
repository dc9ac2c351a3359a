import pytest

from parity_audit._core.table import ReadOptions
from parity_audit._read import read_results


@pytest.fixture
def read(project):
    """Reads a file of the project, after writing it if there is content."""

    def table(name, content=None, **options):
        if content is not None:
            project.write(name, content)
        return read_results(project.root / name, ReadOptions(**options), label=name)

    return table


@pytest.fixture
def rows(project):
    def shown(name, *flags):
        done = project.run("show", name, "--format", "json", *flags)
        assert done.code == 0, done.text
        return done.json["rows"]

    return shown
