# Logit of union membership.

source("examples/regression/scripts/study.R")

save_results("logit", converged_glm(union ~ school + tenure + sex, binomial))
