"""An audit of a registry that has a pipeline and no modules."""


def test_an_audit_of_a_locked_pipeline_says_what_it_did_not_compare(project):
    project.write("out/table.csv", "term,estimate\nx,1.5\n")
    project.registry('[pipeline]\nrun = ["true"]\noutputs = ["out/*.csv"]', sides='root = ".."')
    project.run("baseline")
    project.run("lock")
    done = project.run("audit")
    assert "does not compare the pipeline's outputs" in done.text
    assert "Next: parity-audit baseline --check" in done.text
