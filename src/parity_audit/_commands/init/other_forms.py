"""A side whose files are not all of one form, such as `ols_R.csv` beside `logit_R.rds`."""

import glob
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from pathlib import Path

from parity_audit._core.view import WORKING_TREE
from parity_audit._evidence.results import files_fitting
from parity_audit._read.file_names import is_results_name, split_suffix
from parity_audit._registry.model import MODULE_SLOT

OwnFiles = dict[str, dict[str, str]]
"""By module and then by side, the files that do not fit their side's pattern."""


def files_in_other_forms(
    root: Path, patterns: Mapping[str, str], share_rows: Callable[[str, str], bool]
) -> OwnFiles:
    """`patterns` has the subject's first.

    A file counts only if it shares rows with the other side's, so a README is no module.
    """
    fitting = {side: files_fitting(WORKING_TREE, root, each) for side, each in patterns.items()}
    taken = {file for files in fitting.values() for file in files.values()}
    files = {
        side: _with_another_suffix(root, pattern, taken) | fitting[side]
        for side, pattern in patterns.items()
    }
    subject, *references = patterns
    own: OwnFiles = defaultdict(dict)
    for reference in references:
        for module in files[subject].keys() & files[reference].keys():
            pair = {side: files[side][module] for side in (subject, reference)}
            unfitting = {side: file for side, file in pair.items() if file not in taken}
            if unfitting and share_rows(pair[subject], pair[reference]):
                own[module] |= unfitting
    return dict(own)


def _with_another_suffix(root: Path, pattern: str, taken: set[str]) -> dict[str, str]:
    """By module, where there is just one such file."""
    if MODULE_SLOT not in pattern:
        return {}
    stem, _ = split_suffix(pattern)
    any_suffix = "*".join(map(glob.escape, stem.split(MODULE_SLOT))) + ".*"
    names = filter(is_results_name, WORKING_TREE.glob(root, any_suffix))
    suffixes = {suffix for _, suffix in map(split_suffix, names)}
    found = [
        (module, file)
        for suffix in suffixes
        for module, file in files_fitting(WORKING_TREE, root, stem + suffix).items()
        if file not in taken
    ]
    counts = Counter(module for module, _ in found)
    return {module: file for module, file in found if counts[module] == 1}
