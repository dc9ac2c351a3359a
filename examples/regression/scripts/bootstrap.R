# Bootstrap standard errors of the least-squares coefficients, resampling workers.

source("examples/regression/scripts/study.R")

design <- model.matrix(~ school + tenure + sex, workers)
refit <- function(data, i) coef(lm.fit(design[i, ], data$log_wage[i]))

set.seed(1, kind = "Mersenne-Twister", sample.kind = "Rejection")
draws <- boot::boot(workers, refit, R = 2000)$t

# The estimate is the bootstrap standard error, and `se` is its own Monte Carlo error.
spread <- apply(draws, 2, sd)
squares <- scale(draws, scale = FALSE)^2
noise <- apply(squares, 2, sd) / (2 * spread * sqrt(nrow(draws)))
table <- data.frame(term = colnames(design), estimate = spread, se = noise)
save_results("bootstrap", table, n = nrow(workers))
