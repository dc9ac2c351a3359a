# A reference in base R: the kernel moments by integrate(), and the plain fit by lm().
# From the repository's root: Rscript examples/local_linear/side_base.R [MODULE]

source("examples/regression/scripts/parity_results.R")
here <- "examples/local_linear"

kernels <- list(
  epanechnikov = function(u) 0.75 * (1 - u^2),
  triangular = function(u) 1 - u,
  uniform = function(u) rep(1, length(u))
)

prefixed <- function(prefix, rows) setNames(rows, paste(prefix, names(rows), sep = "/"))

moments_of <- function(name) {
  k <- kernels[[name]]
  area <- function(f) integrate(f, 0, 1, rel.tol = 1e-13)$value
  kappa <- sapply(0:4, function(j) area(function(t) t^j * k(t)))
  # The equivalent kernel from the moment matrix, not from the closed form that the port uses.
  level <- solve(matrix(kappa[c(1, 2, 2, 3)], 2))[1, ]
  equivalent <- function(t) (level[1] + level[2] * t) * k(t)
  prefixed(name, c(
    setNames(as.list(kappa), paste0("kappa_", 0:4)),
    C = area(function(t) t^2 * equivalent(t)),
    kstar_L2_norm = area(function(t) equivalent(t)^2)
  ))
}

line_of <- function(design, kernel, setting, bandwidth = 0.25) {
  data <- read.csv(file.path(here, "data", paste0(design, ".csv")))
  data$x <- data$d - if (design == "shifted") min(data$d) else 0
  data$w <- kernels[[kernel]](data$x / bandwidth) * if (setting == "weighted") data$weight else 1
  fit <- lm(y ~ x, data[data$x <= bandwidth & data$w > 0, ], weights = w)
  prefixed(paste(design, kernel, setting, sep = "/"), list(
    intercept = list(estimate = coef(fit)[[1]], n = nobs(fit)),
    slope = coef(fit)[[2]],
    rss = sum(residuals(fit)^2)
  ))
}

joined <- function(parts) do.call(c, unname(parts))

modules <- list(
  moments = function() joined(lapply(names(kernels), moments_of)),
  plain_fit = function() {
    grid <- expand.grid(
      kernel = names(kernels),
      design = c("flat", "skewed", "shifted", "tied"),
      setting = c("unweighted", "weighted"),
      stringsAsFactors = FALSE
    )
    joined(Map(line_of, grid$design, grid$kernel, grid$setting))
  }
)

chosen <- commandArgs(trailingOnly = TRUE)
chosen <- if (length(chosen)) match.arg(chosen, names(modules)) else names(modules)
folder <- Sys.getenv("PARITY_RESULTS_DIR")
if (!nzchar(folder)) folder <- file.path(here, "results")
for (module in chosen) {
  path <- file.path(folder, paste0(module, "_R.json"))
  write_results(path, modules[[module]](), module = module, side = "R")
}
