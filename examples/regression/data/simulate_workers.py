"""Make workers.csv: 601 simulated workers in 40 firms, with an outcome for each kind of model."""

from pathlib import Path

import numpy as np
import pandas as pd

WORKERS = 601
FIRMS = 40
MONTHS_FOLLOWED = 60


def simulate() -> pd.DataFrame:
    # Unlike Generator, RandomState keeps its stream across numpy's versions.
    random = np.random.RandomState(2718)
    firm = random.randint(FIRMS, size=WORKERS)
    firm_effect = random.normal(size=FIRMS)[firm]
    male = random.uniform(size=WORKERS) < 0.5
    school = random.randint(8, 21, size=WORKERS)
    tenure = random.gamma(2, 3, size=WORKERS)

    noise = (0.15 + 0.02 * tenure) * random.standard_t(5, size=WORKERS)
    log_wage = 1.5 + 0.08 * school + 0.02 * tenure + 0.1 * male + 0.15 * firm_effect + noise
    union_odds = np.exp(-0.6 - 0.04 * school + 0.1 * tenure + 0.2 * male + 0.5 * firm_effect)
    absence_rate = np.exp(1.8 - 0.06 * school + 0.03 * tenure - 0.25 * male)
    months = random.exponential(30 / np.exp(0.1 * (school - 14) - 0.12 * (tenure - 6) + 0.4 * male))
    followed = np.minimum(months, MONTHS_FOLLOWED)
    return pd.DataFrame(
        {
            "firm": firm + 1,
            "sex": np.where(male, "male", "female"),
            "school": school,
            "tenure": tenure,
            "log_wage": log_wage,
            "union": random.binomial(1, union_odds / (1 + union_odds)),
            "courses": random.poisson(np.exp(-0.5 + 0.07 * school + 0.02 * tenure - 0.15 * male)),
            "absences": random.poisson(absence_rate * random.gamma(2, 0.5, size=WORKERS)),
            "months": followed,
            "years": np.ceil(followed / 12).astype(int),
            "quit": (months < MONTHS_FOLLOWED).astype(int),
        }
    )


if __name__ == "__main__":
    target = Path(__file__).with_name("workers.csv")
    simulate().to_csv(target, index=False, float_format="%.4f", lineterminator="\n")
