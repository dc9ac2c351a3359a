"""What to tell a user whose rows did not join."""

import numpy as np

from parity_audit._core.table import Positions, Table
from parity_audit._core.words import listed, quoted
from parity_audit._join.keys import key_words
from parity_audit._join.pair import Pair

_MOST_SEARCHED = 200


def names_of(table: Table, rows: Positions) -> str:
    return listed((table.names[int(row)] for row in rows), len(rows))


def likely_renames(pair: Pair, ours: Positions, theirs: Positions) -> dict[str, str]:
    """The reference's unjoined names, to the subject's whose estimates alone are alike."""
    subject, reference = pair.subject.columns, pair.reference.columns
    if "estimate" not in subject or "estimate" not in reference or pair.subject.by_path:
        return {}
    ours, theirs = ours[:_MOST_SEARCHED], theirs[:_MOST_SEARCHED]
    a, b = subject["estimate"].values[ours], reference["estimate"].values[theirs]
    alike = np.isclose(a[:, None], b[None, :], rtol=5e-3, atol=0) & (a[:, None] != 0)
    alone = alike & (alike.sum(axis=0) == 1) & (alike.sum(axis=1, keepdims=True) == 1)
    return {
        pair.reference.names[int(theirs[j])]: pair.subject.names[int(ours[i])]
        for i, j in np.argwhere(alone)[:4]
    }


def _has_composite_key(pair: Pair) -> bool:
    lengths = [len(key_words(table) or ()) for table in (pair.subject, pair.reference)]
    return min(lengths) > 0 and max(lengths) > 1


def joining_advice(pair: Pair, ours: Positions, theirs: Positions, *, flags: bool) -> str:
    """The setting that would join these rows, as a flag or as a key of the registry."""
    with_models = [table for table in (pair.subject, pair.reference) if table.models]
    if len(with_models) == 1:
        table = with_models[0]
        last = quoted(table.models[-1])
        setting = f"--model {last}" if flags else f"model = {last} on its side"
        return f"{table.source} holds several models: choose one, as with {setting}."
    if not len(ours) or not len(theirs) or pair.subject.by_path:
        return ""
    is_matrix = any(table.key and table.key.shape for table in (pair.subject, pair.reference))
    if pair.mismatch or is_matrix:
        return ""
    if pair.subject.by_position != pair.reference.by_position:
        setting = "--by-position" if flags else f"by_position = true on side {pair.side}"
        return f"Only one side names its rows. If they are in the same order, use {setting}."
    if key_words(pair.subject) != key_words(pair.reference) and _has_composite_key(pair):
        setting = "--key" if flags else "key on both sides"
        return f"The sides name their rows by other columns: say which with {setting}."
    renames = likely_renames(pair, ours, theirs) or {"their name": "our name"}
    if flags:
        setting = " ".join(f"--rename {quoted(f'{old}={new}')}" for old, new in renames.items())
    else:
        entries = ", ".join(f"{quoted(old)} = {quoted(new)}" for old, new in renames.items())
        setting = f"rename = {{ {entries} }} on side {pair.side}"
    return f"If they are the same rows, use {setting}."
