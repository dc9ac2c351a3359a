# Least squares with HC3 standard errors.

source("examples/regression/scripts/study.R")

fit <- lm(log_wage ~ school + tenure + sex, workers)
save_results("ols_hc3", fit, vcov = sandwich::vcovHC(fit, type = "HC3"))
