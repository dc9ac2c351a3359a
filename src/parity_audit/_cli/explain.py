"""`explain`."""

import sys

from parity_audit._cli.shared import (
    AllOption,
    Format,
    FormatOption,
    ModuleArgument,
    RegistryOption,
    print_remarks,
    print_result,
)

_MOST_ROWS = {Format.text: 40, Format.json: 1_000}


def explain(
    module: ModuleArgument,
    registry: RegistryOption = None,
    everything: AllOption = False,
    form: FormatOption = Format.text,
) -> int:
    """Show one module row by row, with the likely cause of each gap.

    It exits as an audit of that module would.

    Example: parity-audit explain logit_cluster
    """
    from parity_audit._commands.explain import run_explain
    from parity_audit._registry.discover import open_registry
    from parity_audit._render.json.explain import explain_json
    from parity_audit._render.sentences.remarks import module_remarks
    from parity_audit._render.terminal.explain import explain_screen

    most = sys.maxsize if everything else _MOST_ROWS[form]
    result = run_explain(open_registry(registry), module, most)
    print_remarks(module_remarks(result.judged), everything=everything)
    print_result(form, lambda: explain_json(result), lambda: explain_screen(result))
    return result.exit_code
