import pytest

import parity_audit


@pytest.fixture(autouse=True)
def _harness(project):
    project.registry("[modules.m]\nrel_est = 1e-5")
    project.results(py={"x": 1}, R={"x": 1})


def test_the_public_surface_is_small():
    names = {"AuditResult", "ParityAuditError", "__version__", "audit", "write_results"}
    assert set(parity_audit.__all__) == names


def test_the_result_is_the_command_lines(project):
    result = parity_audit.audit()
    assert (bool(result), result.passed, result.status, result.exit_code) == (True, True, "pass", 0)
    assert result.to_dict() == project.audit().json
    assert not parity_audit.audit("registry/tolerances.toml", modules=["m"], strict=True)


def test_a_failure_is_false_and_prints_its_cause(project):
    project.results(py={"x": float("nan")})
    result = parity_audit.audit()
    assert not result
    assert "ours NaN, theirs 1" in str(result)
    frame = result.to_frame()
    assert frame[["module", "status", "observed"]].values.tolist() == [["m", "over", float("inf")]]


def test_a_bad_registry_raises(project):
    project.edit("1e-5", "-1")
    with pytest.raises(parity_audit.ParityAuditError, match="must not be negative"):
        parity_audit.audit()


def test_sections_that_do_not_apply_say_why():
    document = parity_audit.audit().to_dict()
    assert document["schema_version"] == 1
    for section in ("lock", "against"):
        assert document[section]["status"] == "skipped"
        assert document[section]["reason"]
