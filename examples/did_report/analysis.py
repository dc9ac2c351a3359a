"""Fit a staggered difference-in-differences model to a simulated survey, and save its reports."""

import json
import os
from pathlib import Path

import diff_diff
import numpy as np
import pandas as pd

UNITS, PERIODS, EFFECT = 120, 8, 0.45
COLUMNS = {"outcome": "y", "unit": "unit", "time": "period", "first_treat": "first_treat"}


def simulate(seed: int) -> pd.DataFrame:
    """Two cohorts are treated from periods 4 and 6, and a third never. Trends are parallel."""
    random = np.random.RandomState(seed)  # unlike Generator's, its stream is frozen
    unit = np.repeat(np.arange(UNITS), PERIODS)
    period = np.tile(np.arange(1, PERIODS + 1), UNITS)
    first_treat = np.array([0, 4, 6])[unit % 3]
    treated = (first_treat > 0) & (period >= first_treat)
    level, weight = random.normal(size=UNITS), random.uniform(0.5, 1.5, size=UNITS)
    y = level[unit] + 0.2 * period + EFFECT * treated + random.normal(scale=0.5, size=unit.size)
    columns = {"unit": unit, "period": period, "first_treat": first_treat, "weight": weight[unit]}
    return pd.DataFrame(columns | {"y": y})


def main() -> None:
    np.random.seed(0)  # 3.13.0 integrates by random sampling, from numpy's global stream
    panel, design = simulate(seed=1), diff_diff.SurveyDesign(weights="weight")
    model = diff_diff.CallawaySantAnna(base_period="universal")
    # 3.13.0 prefers to aggregate after the fit, but both versions know this form.
    fit = model.fit(panel, aggregate="event_study", survey_design=design, **COLUMNS)
    diagnostics = diff_diff.DiagnosticReport(fit, data=panel, survey_design=design, **COLUMNS)
    business = diff_diff.BusinessReport(fit, diagnostics=diagnostics, outcome_label="Sales")
    folder = Path(os.environ.get("PARITY_RESULTS_DIR") or Path(__file__).parent / "output")
    folder.mkdir(exist_ok=True)
    for name, report in (("diagnostic", diagnostics), ("business", business)):
        text = json.dumps(report.to_dict(), indent=2) + "\n"
        (folder / f"{name}.json").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
