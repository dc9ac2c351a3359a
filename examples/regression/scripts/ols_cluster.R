# Least squares with standard errors clustered by firm.

source("examples/regression/scripts/study.R")

fit <- lm(log_wage ~ school + tenure + sex, workers)
clustered <- sandwich::vcovCL(fit, cluster = workers$firm)
save_results("ols_cluster", fit, vcov = clustered, df = length(unique(workers$firm)) - 1)
