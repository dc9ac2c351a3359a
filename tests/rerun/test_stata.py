"""Batch Stata exits with 0 whatever happens. A Python script stands in for it here."""

import pytest

from scripted import SEEDED, harness, script, statuses, verify

FAILED = ". assert e(converged)\nassertion is false\nr(9);\n\nend of do-file\nr(9);\n"
CAUGHT = ". capture noisily assert 0\nassertion is false\nr(9);\n\n. \nend of do-file\n"
both_ways = pytest.mark.parametrize("staged", [True, False], ids=["staging folder", "copy"])


def logging(**logs):
    return "; ".join(f"open('{name}.log', 'w').write({text!r})" for name, text in logs.items())


def run(project, *arguments):
    return project.run("verify-repro", "--format", "json", *arguments)


@both_ways
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_an_error_at_the_end_of_the_log_fails_and_is_quoted(project, staged, line_end):
    harness(project, staged=staged)
    log = logging(fit=FAILED.replace("\n", line_end))
    script(project, f"{SEEDED}; print('Stata/MP'); {log}")
    done = run(project)
    assert statuses(done) == (1, "failed", "failed")
    quotation = 'fit.log ends with ". assert e(converged) / assertion is false / r(9);"'
    assert quotation in done.json["runs"][0]["message"]


@pytest.mark.parametrize(
    "body",
    [
        logging(main=FAILED),
        logging(fit="the wrapper's own log", main=FAILED),
        f"os.makedirs('code/stata'); os.chdir('code/stata'); {logging(main=FAILED)}",
        f"print({FAILED!r})",
        r"open('fit.smcl', 'w').write('{txt}end of do-file\n{search r(9), local:r(9);}\n')",
    ],
    ids=["other name", "beside another log", "other folder", "printed", "SMCL"],
)
def test_stata_behind_a_wrapper_is_heard_too(project, body):
    harness(project, staged=False)
    script(project, f"{SEEDED}; {body}")
    done = verify(project)
    assert done.code == 1
    assert "r(9);" in done.json["runs"][0]["message"]


@pytest.mark.parametrize("logs", [{"fit": CAUGHT}, {"fit": CAUGHT, "trial": FAILED}])
def test_an_error_that_the_do_file_caught_is_none(project, logs):
    harness(project, staged=False)
    script(project, f"{SEEDED}; {logging(**logs)}")
    assert verify(project).code == 0


@both_ways
def test_the_log_of_an_earlier_run_is_not_this_ones(project, staged):
    harness(project, staged=staged)
    project.write("fit.log", FAILED)
    assert verify(project).code == 0


def test_the_log_of_a_neighbour_is_not_this_ones(project):
    harness(project, modules="ab")
    script(project, f"{SEEDED}; {logging(b=FAILED)}")
    assert statuses(run(project)) == (1, "failed", "verified", "failed")
