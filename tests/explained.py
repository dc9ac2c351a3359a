"""Explaining two tables of results, with every usual quantity under a tight budget."""

from benchmarks.fits import FORMS, as_json

from scenario import SIDES

METRICS = ("est", "se", "t", "p", "ci_lo", "ci_hi")
BUDGETS = "".join(f"rel_{metric} = 1e-6\n" for metric in METRICS)


def save(project, ours, theirs, form="full", overrides=""):
    """Each side is a DataFrame by term, or the text of a file."""
    write, dropped = FORMS[form]
    for side, table, writer in (("py", ours, as_json), ("R", theirs, write)):
        text = table if isinstance(table, str) else writer(table.drop(columns=list(dropped)))
        project.write(f"results/m_{side}.txt", text)
    project.registry(f"[modules.m]\n{BUDGETS}{overrides}", SIDES.replace(".json", ".txt"))


def explained(project, *tables, **options):
    save(project, *tables, **options)
    return project.run("explain", "m", "--format", "json").json


def codes(document):
    return [cause["code"] for cause in document["causes"]]


def remarks(document):
    return {each["code"]: each for each in document["hypotheses"] if each["kind"] == "context"}


def offered(document):
    """Each metric's budget, as the overrides give it."""
    entries = (item for override in document["overrides"] for item in override.items())
    return {metric: budget for metric, budget in entries if isinstance(budget, dict)}
