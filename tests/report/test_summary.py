import re
import shlex

from scenario import REGISTRY, SIDES, STATA


def summary(project, *arguments):
    """Its lines, by heading."""
    text = project.run("audit", "--format", "markdown", *arguments).out
    text = text.partition("\n## ")[2].partition("\n## ")[0].replace("\\", "")
    parts = [part.strip().split("\n\n") for part in text.split("### ")]
    return {heading: body.splitlines() for heading, body in parts}


def says(lines, words):
    return any(words in line for line in lines)


def test_the_verdict_comes_first_and_then_what_to_do(mixed):
    parts = summary(mixed)
    assert list(parts) == ["Summary", "What to do first", "Coverage", "What could slip through"]
    assert says(parts["Summary"], "The audit fails, with 1 error")
    assert says(parts["Summary"], "1 is exceeded")
    breach, slack, _ = parts["What to do first"]
    assert "x has 1.5 against 1 in R" in breach
    assert "`parity-audit explain breach`" in breach
    assert "Tighten 2 budgets" in slack


def test_a_pass_says_how_little_it_may_show(mixed):
    mixed.results("breach", py={"x": 1})
    parts = summary(mixed)
    assert says(parts["Summary"], "passes")
    assert says(parts["Coverage"], "Least squares")
    assert says(parts["Coverage"], "only within wide budgets in 1 module")
    for words in ("50% of an estimate (wide)", "1 bounding nothing", "other data"):
        assert says(parts["What could slip through"], words)
    assert says(summary(mixed, "--strict")["Summary"], "fails under --strict")


def test_a_clean_audit_has_nothing_to_do(project):
    project.registry("[modules.m]\nrel_est = 1e-6")
    project.results(py={"x": 1}, R={"x": 1})
    assert says(summary(project)["What to do first"], "`parity-audit lock`")
    project.run("lock")
    parts = summary(project)
    assert "What to do first" not in parts
    assert not says(parts["What could slip through"], "any size")
    project.results(py={"x": 1 + 1e-9})
    parts = summary(project)
    assert says(parts["What to do first"], "Undo 1 difference from the lock")
    assert says(parts["Coverage"], "do not match their lock")


def test_what_was_not_compared_could_slip_through(project):
    project.registry("[modules.m]\nrel_est = 1e-6\n[modules.gone]\nrel_est = 1e-6", SIDES + STATA)
    project.results(py={"x": (1, 2), "ours": 3}, R={"x": (1, 5)})
    parts = summary(project)
    assert says(parts["Coverage"], "2 compared, 0 ignored, 2 unbudgeted, 1 one-sided, 0 unread")
    assert says(parts["Coverage"], "The other 1 does not show agreement")
    for words in ("3 numbers that were not compared", "1 module with missing", "optional side"):
        assert says(parts["What could slip through"], words)


def test_a_breach_that_only_warns_is_not_passed_over(project):
    project.registry(
        '[policy]\ngate = "headline"\n[modules.m]\nrel_est = 1e-6\nheadline = { rows = ["x"] }'
    )
    project.results(py={"x": 1, "y": 2}, R={"x": 1, "y": 3})
    parts = summary(project)
    assert says(parts["Summary"], "1 is exceeded outside the headlines")
    assert says(parts["What to do first"], "y has 2 against 3")
    assert says(parts["Coverage"], "No module shows that all its estimates agree")


def test_the_commands_work_with_a_registry_elsewhere(mixed):
    (mixed.root / REGISTRY).rename(mixed.root / "registry/my claims.toml")
    steps = summary(mixed, "--registry", "registry/my claims.toml")["What to do first"]
    commands = re.findall(r"`parity-audit (.*)`", "\n".join(steps))
    assert len(commands) == 3
    for command in commands:
        assert mixed.run(*shlex.split(command)).code != 2


def test_the_summary_of_a_real_harness_is_a_few_short_lines(statspai):
    parts = summary(statspai, "--registry", "tolerances.toml")
    lines = [line for part in parts.values() for line in part]
    assert says(lines, "64 modules")
    assert len(lines) <= 15
    assert max(len(line.split()) for line in lines) <= 40
