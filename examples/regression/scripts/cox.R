# Cox model of months until quitting, with Efron's rule for ties.

source("examples/regression/scripts/study.R")

library(survival)

control <- coxph.control(eps = 1e-11, iter.max = 100)
fit <- coxph(Surv(months, quit) ~ school + tenure + sex, workers, ties = "efron", control = control)
save_results("cox", fit)
