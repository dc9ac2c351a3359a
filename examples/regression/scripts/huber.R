# Huber's robust regression, scaled by the median absolute residual.

source("examples/regression/scripts/study.R")

save_results("huber", MASS::rlm(log_wage ~ school + tenure + sex, workers, acc = 1e-13, maxit = 200))
