"""How often each detector of `explain` finds its cause, and how often it names one wrongly.

    python -m benchmarks.false_alarms [--fits 40] [--seed 3]

It exits 1 if a detector's false alarms are above 1%.
"""

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.fits import FORMS, Form, as_json, draw_study
from benchmarks.planted import CAUSES, FAULTS, Plant, Tables
from parity_audit._commands.explain import run_explain
from parity_audit._core.jsonable import Json
from parity_audit._registry.discover import open_registry
from parity_audit._render.json.explain import explain_json

MOST_FALSE_ALARMS = 0.01
DESCRIPTIONS = ("constant_ratio", "rounded")
"""They are true of some faults, and of every rounded file."""

_REGISTRY = """\
format = 1
sides.py = { results = "{module}_py.json", subject = true }
sides.R = { results = "{module}_R.txt" }

[modules.m]
rel_est = 1e-6
rel_se = 1e-6
rel_t = 1e-6
rel_p = 1e-6
rel_ci_lo = 1e-6
rel_ci_hi = 1e-6
"""


class Trial(NamedTuple):
    planted: str
    form: str
    named: frozenset[str]
    """The codes of the causes."""
    remarked: frozenset[str]
    """The codes of the remarks that claim no cause."""
    graded_a: frozenset[str]
    """The causes that come with an override of grade A."""


def run_trials(plants: Mapping[str, Plant], fits: int, seed: int, folder: Path) -> Iterator[Trial]:
    """Each pair of fits is explained in every form, with either as the subject."""
    (folder / "tolerances.toml").write_text(_REGISTRY)
    registry = open_registry(folder / "tolerances.toml")
    for planted, plant in plants.items():
        draw = np.random.default_rng([seed, *planted.encode()])
        for _ in range(fits):
            ours, theirs = plant(draw_study(draw), draw)
            if planted != "penalty" and draw.random() < 0.5:
                ours, theirs = theirs, ours
            for name, form in FORMS.items():
                _save((ours, theirs), form, folder)
                document = explain_json(run_explain(registry, "m", most_rows=0))
                yield _trial(planted, name, document["causes"], document["hypotheses"])


def _save(tables: Tables, form: Form, folder: Path) -> None:
    ours, theirs = (table.drop(columns=list(form.dropped)) for table in tables)
    (folder / "m_py.json").write_text(as_json(ours))
    (folder / "m_R.txt").write_text(form.write(theirs))


def _trial(planted: str, form: str, causes: list[Json], hypotheses: list[Json]) -> Trial:
    return Trial(
        planted=planted,
        form=form,
        named=frozenset(cause["code"] for cause in causes),
        remarked=frozenset(each["code"] for each in hypotheses if each["kind"] == "context"),
        graded_a=frozenset(cause["code"] for cause in causes if "A" in _grades(cause)),
    )


def _grades(cause: Json) -> list[str]:
    values = (value for override in cause["overrides"] for value in override.values())
    return [value["grade"] for value in values if isinstance(value, dict)]


def share_naming(code: str, trials: Iterable[Trial]) -> float:
    return float(np.mean([code in trial.named for trial in trials]))


def _print_found(true: Sequence[Trial]) -> None:
    print("True causes found\n")
    print(f"{'':22}" + "".join(f"{form:>12}" for form in FORMS))
    for code in CAUSES:
        own = [trial for trial in true if trial.planted == code]
        shares = (share_naming(code, (t for t in own if t.form == form)) for form in FORMS)
        print(f"{code:22}" + "".join(f"{share:12.0%}" for share in shares))


def _print_false_alarms(true: Sequence[Trial], faulty: Sequence[Trial]) -> float:
    """Returns the highest rate."""
    print(f"\nFalse alarms in {len(faulty):,} files with a fault, and with another cause\n")
    print(f"{'':22}{'fault':>8}{'cause':>8}  most often, for one fault")
    named = {code for trial in (*true, *faulty) for code in trial.named}
    highest = 0.0
    for code in (*CAUSES, *sorted(named - {*CAUSES, *DESCRIPTIONS})):
        for_faults = share_naming(code, faulty)
        for_causes = share_naming(code, (trial for trial in true if trial.planted != code))
        by_fault = Counter(trial.planted for trial in faulty if code in trial.named)
        worst = [f"{k}: {n * len(FAULTS) / len(faulty):.1%}" for k, n in by_fault.most_common(1)]
        print(f"{code:22}{for_faults:8.2%}{for_causes:8.2%}  {''.join(worst)}")
        highest = max(highest, for_faults, for_causes)
    return highest


def _print_remarks(true: Sequence[Trial], faulty: Sequence[Trial]) -> None:
    everything = (*true, *faulty)
    wrong = sum(bool(trial.graded_a - {trial.planted}) for trial in everything)
    print(f"\nA wrong cause with an override of grade A: {wrong} of {len(everything):,}")
    penalised = [trial for trial in true if trial.planted == "penalty"]
    for words, trials in (("penalties", penalised), ("faults", faulty)):
        share = np.mean(["nearer_zero" in trial.remarked for trial in trials])
        print(f"Slopes remarked to be nearer zero, with no cause claimed: {share:.1%} of {words}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fits", type=int, default=40, help="for each cause and each fault")
    parser.add_argument("--seed", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        true = list(run_trials(CAUSES, options.fits, options.seed, Path(folder)))
        faulty = list(run_trials(FAULTS, options.fits, options.seed, Path(folder)))
    _print_found(true)
    highest = _print_false_alarms(true, faulty)
    _print_remarks(true, faulty)
    sys.exit(highest > MOST_FALSE_ALARMS)


if __name__ == "__main__":
    main()
