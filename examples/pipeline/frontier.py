"""A stochastic frontier with half-normal inefficiency, estimated in four steps."""

import csv
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

FIRMS, RESAMPLES = 400, 60
BOOTSTRAP_SEED = 2
TERMS = ("intercept", "labour", "capital")
PARAMETERS = (*TERMS, "log_sigma", "log_lambda")


def simulate() -> tuple[Floats, Floats]:
    random = np.random.RandomState(1)  # unlike Generator's, its stream is frozen
    x = np.column_stack([np.ones(FIRMS), random.normal(size=(FIRMS, 2))])
    noise, inefficiency = 0.2 * random.normal(size=FIRMS), 0.5 * np.abs(random.normal(size=FIRMS))
    return x, x @ [1.0, 0.6, 0.3] + noise - inefficiency


def normal_cdf(z: Floats) -> Floats:
    return np.array([math.erfc(-value / math.sqrt(2)) / 2 for value in z])


def mills(z: Floats) -> Floats:
    ratio: Floats = np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi) / normal_cdf(z)
    return ratio


def standardised(theta: Floats, x: Floats, y: Floats) -> tuple[Floats, float, float]:
    sigma, skew = np.exp(theta[-2:])
    return (y - x @ theta[:-2]) / sigma, sigma, skew


def log_likelihood(theta: Floats, x: Floats, y: Floats) -> float:
    z, sigma, skew = standardised(theta, x, y)
    return float(np.sum(np.log(normal_cdf(-skew * z) * math.sqrt(2 / math.pi) / sigma) - z**2 / 2))


def scores(theta: Floats, x: Floats, y: Floats) -> Floats:
    z, sigma, skew = standardised(theta, x, y)
    pull = skew * mills(-skew * z)
    return np.column_stack([x * ((z + pull) / sigma)[:, None], z**2 + pull * z - 1, -pull * z])


def least_squares(x: Floats, y: Floats) -> tuple[Floats, Floats, float]:
    beta = np.asarray(np.linalg.solve(x.T @ x, x.T @ y), dtype=np.float64)
    variance = float(np.sum((y - x @ beta) ** 2)) / (len(y) - len(beta))
    return beta, np.sqrt(variance * np.diag(np.linalg.inv(x.T @ x))), variance


def grid_search(beta: Floats, variance: float, x: Floats, y: Floats) -> Floats:
    """For each share of the variance that is inefficiency, match the residuals' moments."""

    def start(share: float) -> Floats:
        total = variance / (1 - 2 * share / math.pi)
        intercept = beta[0] + math.sqrt(2 * share * total / math.pi)
        scales = math.log(total) / 2, math.log(share / (1 - share)) / 2
        return np.array([intercept, *beta[1:], *scales])

    starts = [start(step / 20) for step in range(1, 20)]
    return max(starts, key=lambda theta: log_likelihood(theta, x, y))


def optimise(theta: Floats, x: Floats, y: Floats) -> Floats:
    """Newton's method on the exact score, so the answer is the same on any machine."""
    for _ in range(50):
        score = scores(theta, x, y).sum(axis=0)
        nearby = [scores(theta + 1e-6 * unit, x, y).sum(axis=0) for unit in np.eye(len(theta))]
        step = np.linalg.solve((score - np.array(nearby)) / 1e-6, score)
        theta = theta + step / max(1, 4 * np.abs(step).max())
        if np.abs(step).max() < 1e-12:
            return theta
    raise ArithmeticError("the optimiser did not converge")


def bootstrap(theta: Floats, x: Floats, y: Floats) -> Floats:
    random = np.random.RandomState(BOOTSTRAP_SEED)
    draws = (random.randint(len(y), size=len(y)) for _ in range(RESAMPLES))
    spread: Floats = np.std([optimise(theta, x[rows], y[rows]) for rows in draws], axis=0, ddof=1)
    return spread


def inefficiency(theta: Floats, x: Floats, y: Floats) -> Floats:
    """Its mean, given each firm's residual."""
    z, sigma, skew = standardised(theta, x, y)
    return sigma * skew / (1 + skew**2) * (mills(-skew * z) - skew * z)


def save(name: str, header: str, rows: Iterable[Sequence[object]]) -> None:
    with Path("output", name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])


def coefficients(model: str, beta: Floats, se: Floats) -> list[Sequence[object]]:
    columns = PARAMETERS[: len(beta)], beta.tolist(), se.tolist()
    p = (2 * normal_cdf(-np.abs(beta / se))).tolist()
    return [(model, *row, FIRMS) for row in zip(*columns, p, strict=True)]


def main() -> None:
    x, y = simulate()
    beta, beta_se, variance = least_squares(x, y)
    start = grid_search(beta, variance, x, y)
    theta = optimise(start, x, y)
    outer = scores(theta, x, y).T @ scores(theta, x, y)
    rows = coefficients("ols", beta, beta_se)
    rows += coefficients("frontier", theta, np.sqrt(np.diag(np.linalg.inv(outer))))
    rows += coefficients("bootstrap", theta, bootstrap(theta, x, y))
    Path("output").mkdir(exist_ok=True)
    save("estimates.csv", "model term estimate se p n", rows)
    save("start.csv", "term estimate", zip(PARAMETERS, start.tolist(), strict=True))
    first = enumerate(inefficiency(theta, x, y)[:20].tolist(), 1)
    save("inefficiency.csv", "name estimate", ((f"firm_{n:02}", score) for n, score in first))


if __name__ == "__main__":
    main()
