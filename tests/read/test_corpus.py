"""Real files with known answers."""

import json
import math

import pytest

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import RowKind
from parity_audit._read import read_results
from parity_audit._read.precision import suspect_rounding


def differences(table, expected):
    positions = {name: position for position, name in enumerate(table.names)}
    optional = expected.get("other_rows", [])
    in_table = table.rows_of(RowKind.TABLE)
    required = {
        name
        for name, position in positions.items()
        if name.rpartition("/")[2] not in optional
        and (in_table[position] or name in expected["rows"])
    }
    yield from required ^ expected["rows"].keys()
    for name in required & expected["rows"].keys():
        for key in ("estimate", "se", "t", "p", "ci_lo", "ci_hi", "n", "stars"):
            column = table.columns.get(key)
            cell = column.cell(positions[name]) if column else None
            bound = expected.get("bounds", {}).get(name, {}).get(key)
            if bound:
                cell = None if f"{column.bounds[positions[name]]}{cell}" == bound else "no bound"
            if isinstance(cell, float) and math.isnan(cell):
                cell = None
            if cell != expected["rows"][name].get(key):
                yield name, key, cell
    if {table.names[at] for at in table.placeholders} != set(expected.get("placeholders", [])):
        yield "placeholders"
    if list(table.star_levels or []) != expected.get("star_levels", []):
        yield "star_levels", table.star_levels


def test_every_input_gives_its_rows(corpus):
    files = json.loads((corpus / "inputs/expected.json").read_text())
    found = {}
    for name, expected in files.items():
        try:
            found[name] = list(differences(read_results(corpus / "inputs" / name), expected))
        except ParityAuditError as error:
            found[name] = [str(error)]
    assert files
    assert {name: wrong for name, wrong in found.items() if wrong} == {}


def test_every_bad_input_is_refused_with_its_cause(corpus):
    folder = corpus / "inputs/refuse"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        with pytest.raises(ParityAuditError) as caught:
            read_results(folder / name, label="file")
        message = str(caught.value)
        assert any(words in message for words in expected["message_has_one_of"]), message
        assert expected.get("statistic", "") in message
        assert all(str(line) in message for line in expected.get("lines", [])), message


def test_full_precision_files_raise_no_suspicion(corpus):
    paths = list((corpus / "statspai").glob("*_parity/**/*.json"))
    assert paths
    assert [path.name for path in paths if suspect_rounding(read_results(path))] == []


def test_reports_are_read_wholly_by_path(corpus):
    table = read_results(corpus / "did-reports/diff-diff-3.13.0.json")
    assert table.form == "nested JSON"
    assert {"headline_metric.value", "parallel_trends.per_period[0].coef"} <= set(table.names)
