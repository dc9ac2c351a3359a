import re
import shlex

import pytest
import typer

from parity_audit import __version__
from parity_audit._cli import app

COMMANDS = typer.main.get_command(app).commands


@pytest.mark.parametrize("name", COMMANDS)
def test_each_help_has_an_example_that_parses(project, name):
    text = project.run(name, "--help").text
    assert "--registry PATH" in text
    assert re.search(r"--format \S*json", text)
    _, command, *arguments = shlex.split(re.search(r"Example: (.*)", COMMANDS[name].help)[1])
    assert command == name
    COMMANDS[name].make_context(name, arguments)


def test_a_flag_takes_the_same_kind_of_value_in_every_command():
    kinds = {}
    for command in COMMANDS.values():
        for option in command.params:
            if option.opts[0].startswith("--"):
                kind = option.is_flag, option.multiple
                assert kinds.setdefault(option.opts[0], kind) == kind, option.opts


def test_version_and_completion(project):
    assert project.run("--version").out == f"parity-audit {__version__}\n"
    project.registry("[modules.logit]\nrel_est = 1e-6\n[modules.ols]\nrel_est = 1e-6")
    asking = {"_PARITY_AUDIT_COMPLETE": "complete_bash", "COMP_CWORD": "2"}
    done = project.spawn("parity-audit", env=asking | {"COMP_WORDS": "parity-audit explain lo"})
    assert done.out.split() == ["logit"]


def test_no_summary_in_the_list_of_commands_is_cut_off(project):
    listing = project.spawn("parity-audit", "--help", env={"COLUMNS": "80"}).out
    _, _, summaries = listing.partition("Commands:")
    assert "verify-repro" in summaries
    assert "..." not in summaries
