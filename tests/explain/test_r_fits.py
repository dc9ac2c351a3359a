"""Differences between two fits in R, one of which is read from R's own printout."""

import subprocess

import pytest

from explained import codes, explained

SCRIPT = """
tidy <- function(fit, interval = confint.default(fit)) {
  table <- cbind(coef(summary(fit)), interval, nobs(fit))
  colnames(table) <- c("estimate", "se", "t", "p", "ci_lo", "ci_hi", "n")
  capture.output(write.csv(data.frame(term = rownames(table), table), row.names = FALSE))
}
printed <- function(fit) capture.output(print(summary(fit)))
save <- function(name, ours, theirs) {
  writeLines(ours, paste0(name, ".ours"))
  writeLines(theirs, paste0(name, ".theirs"))
}
cars <- lm(mpg ~ wt + hp, mtcars)
standardised <- transform(mtcars, wt = c(scale(wt)), hp = c(scale(hp)))
save("scaled", tidy(cars), printed(update(cars, data = standardised)))
save("centred", tidy(cars), printed(update(cars, data = transform(mtcars, wt = wt - 3))))
save("t_distribution", tidy(cars), tidy(cars, confint(cars)))
save("confidence_level", tidy(cars, confint(cars)), tidy(cars, confint(cars, level = 0.9)))
chicks <- lm(weight ~ Time * Diet, ChickWeight)
relevelled <- transform(ChickWeight, Diet = relevel(Diet, "3"))
save("base_level", tidy(chicks), printed(update(chicks, data = relevelled)))
births <- glm(case ~ spontaneous + induced, binomial, infert)
save("link", tidy(births), tidy(update(births, family = binomial("probit"))))
save("asymmetric_interval", tidy(births), tidy(births, suppressMessages(confint(births))))
"""


@pytest.fixture(scope="module")
def fits(rscript, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fits")
    (folder / "fits.R").write_text(SCRIPT)
    subprocess.run([rscript, "fits.R"], cwd=folder, check=True)
    return folder


@pytest.mark.parametrize(
    "code",
    [
        "scaled",
        "centred",
        "t_distribution",
        "confidence_level",
        "base_level",
        "link",
        "asymmetric_interval",
    ],
)
def test_the_cause_is_named(project, fits, code):
    ours, theirs = ((fits / f"{code}.{side}").read_text("utf-8") for side in ("ours", "theirs"))
    assert codes(explained(project, ours, theirs)) == [code]
