# Median regression with kernel standard errors.

source("examples/regression/scripts/study.R")

fit <- quantreg::rq(log_wage ~ school + tenure, tau = 0.5, data = workers)
save_results("median", coef(summary(fit, se = "ker")), n = length(residuals(fit)))
