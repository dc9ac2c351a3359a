# Negative binomial (NB2) regression of days absent.

source("examples/regression/scripts/study.R")

control <- glm.control(epsilon = 1e-12, maxit = 100)
fit <- MASS::glm.nb(absences ~ school + tenure + sex, workers, control = control)

# statsmodels reports the dispersion as alpha = 1 / theta. Its error follows by the delta method.
alpha <- c(1 / fit$theta, fit$SE.theta / fit$theta^2, NA, NA)
save_results("negbin", rbind(coef(summary(fit)), alpha), n = nobs(fit))
