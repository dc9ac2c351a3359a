import json

import pytest

from parity_audit._capture import write_results


@pytest.fixture(scope="session")
def load():
    """Parse a file as strict JSON in UTF-8."""

    def parse(path):
        return json.loads(path.read_bytes().decode("utf-8"), parse_constant=pytest.fail)

    return parse


@pytest.fixture
def saved(tmp_path, load):
    """Write results, and give back the rows of the file by name."""

    def save(*results, **options):
        write_results(tmp_path / "out.json", *results, **options)
        return {row.pop("statistic"): row for row in load(tmp_path / "out.json")["rows"]}

    return save
