# Least squares with classical standard errors.

source("examples/regression/scripts/study.R")

save_results("ols", lm(log_wage ~ school + tenure + sex, workers))
