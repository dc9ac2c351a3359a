# Poisson regression of the number of courses taken.

source("examples/regression/scripts/study.R")

save_results("poisson", converged_glm(courses ~ school + tenure + sex, poisson))
