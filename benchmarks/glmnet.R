# The block cross-validation of xdlasso.fit on glmnet. Arguments and output are those of peers.py:
#
#     Rscript benchmarks/glmnet.R FOLDER REPEATS SECONDS
#
# The folds are looped over here because cv.glmnet spends time on statistics that are not needed.

suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
tables <- lapply(1:3, function(number) {
  as.matrix(read.csv(file.path(arguments[1], paste0(number, ".csv")), header = FALSE))
})

choose_and_fit <- function(X, y) {
  m <- length(y)
  centred <- sweep(X, 2, colMeans(X))
  lambdas <- max(abs(crossprod(centred, y)) / sqrt(colMeans(centred^2))) / m * 10^seq(0, -4, length.out = 100)
  fold <- ceiling(10 * seq_len(m) / m)
  errors <- numeric(100)
  for (number in 1:10) {
    held <- fold == number
    fit <- glmnet(X[!held, ], y[!held], lambda = lambdas)
    squares <- colSums((X[held, ] %*% as.matrix(fit$beta) + outer(-y[held], fit$a0, "+"))^2)
    errors <- errors + squares[pmin(1:100, length(squares))]  # a path that stops short keeps its last fit
  }
  best <- which.min(errors)
  glmnet(X, y, lambda = lambdas[1:best])
  2 * lambdas[best]
}

cpu_seconds <- function() sum(proc.time()[1:2])

invisible(choose_and_fit(tables[[1]][, 2:3], tables[[1]][, 1]))  # lazy loading stays out of the timing
spent <- 0
for (each in seq_len(as.integer(arguments[2]))) {
  start <- cpu_seconds()
  penalties <- sapply(tables, function(table) choose_and_fit(table[, -1], table[, 1]))
  took <- cpu_seconds() - start
  cat(took, format(penalties, digits = 15), "\n")
  flush(stdout())
  spent <- spent + took
  if (spent + took > as.numeric(arguments[3])) break
}
