# Logit with standard errors clustered by firm, and the default small-sample factor.

source("examples/regression/scripts/study.R")

fit <- converged_glm(union ~ school + tenure + sex, binomial)
save_results("logit_cluster", fit, vcov = sandwich::vcovCL(fit, cluster = workers$firm))
