"""`explain`."""

import sys
from typing import TYPE_CHECKING

from parity_audit._cli.shared import (
    AllOption,
    Format,
    FormatOption,
    ModuleArgument,
    RegistryOption,
    print_remarks,
    print_result,
)

if TYPE_CHECKING:
    from parity_audit._registry.model import Registry

_MOST_ROWS = {Format.text: 40, Format.json: 1_000}


def explain(
    module: ModuleArgument,
    registry: RegistryOption = None,
    everything: AllOption = False,
    form: FormatOption = Format.text,
) -> int:
    """Show the gaps of one module, or of one assertion.

    A module is shown row by row, with the likely cause of each gap, and exits as its audit would.
    An assertion is shown with its worst element, and the test and the platform that gave it.

    Example: parity-audit explain logit_cluster
    """
    from parity_audit._commands.explain import run_explain
    from parity_audit._registry.discover import open_registry
    from parity_audit._render.json.explain import explain_json
    from parity_audit._render.sentences.remarks import module_remarks
    from parity_audit._render.terminal.explain import explain_screen

    opened = open_registry(registry)
    if opened.tests and module not in opened.modules:
        return _explain_assertion(opened, module, form)
    most = sys.maxsize if everything else _MOST_ROWS[form]
    result = run_explain(opened, module, most)
    print_remarks(module_remarks(result.judged), everything=everything)
    print_result(form, lambda: explain_json(result), lambda: explain_screen(result))
    return result.exit_code


def _explain_assertion(registry: "Registry", place: str, form: Format) -> int:
    from parity_audit._commands.explain_assertion import explain_assertion
    from parity_audit._render.json.assertions import explanation_json
    from parity_audit._render.terminal.explain_assertion import assertion_screen

    result = explain_assertion(registry, place)
    print_result(form, lambda: explanation_json(result), lambda: assertion_screen(result))
    return 0
