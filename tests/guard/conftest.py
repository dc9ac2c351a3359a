import pytest

from guarded import lay_out


@pytest.fixture
def repository(project):
    lay_out(project).commit()
    return project
