# What the R scripts share: the data, and where results go. Run them from the repository's root.

source("examples/regression/scripts/parity_results.R")

workers <- read.csv("examples/regression/data/workers.csv", stringsAsFactors = TRUE)

save_results <- function(module, results, ...) {
  folder <- Sys.getenv("PARITY_RESULTS_DIR")
  if (!nzchar(folder)) folder <- "examples/regression/results"
  path <- file.path(folder, paste0(module, "_R.json"))
  write_results(path, results, module = module, side = "R", ...)
}

# glm() takes its covariance from the weights of the step before its last. A second fit that
# starts at the solution makes those the weights at the solution.
converged_glm <- function(formula, family) {
  control <- glm.control(epsilon = 1e-12, maxit = 100)
  first <- glm(formula, family, workers, control = control)
  glm(formula, family, workers, start = coef(first), control = control)
}
