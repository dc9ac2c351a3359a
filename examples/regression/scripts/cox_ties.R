# Cox model of whole years until quitting, with the default rule for its many ties.

source("examples/regression/scripts/study.R")

library(survival)

control <- coxph.control(eps = 1e-11, iter.max = 100)
save_results("cox_ties", coxph(Surv(years, quit) ~ school + tenure + sex, workers, control = control))
