# Cox's model with a gamma frailty by well: Rscript frailty_peer.R FILE.csv [FACTOR ...]
suppressMessages(library(survival))
arguments <- commandArgs(trailingOnly = TRUE)
runs <- read.csv(arguments[1])
factors <- arguments[-1]
lives <- if (any(runs$entry > 0)) "Surv(entry, time, failed)" else "Surv(time, failed)"
model <- reformulate(c(factors, "frailty(well, distribution = 'gamma')"), lives)
seconds <- system.time(fit <- coxph(model, runs))[["elapsed"]]
cat("version", as.character(packageVersion("survival")), "\n")
cat("seconds", seconds, "\n")
cat("frailty_variance", fit$history[[1]]$theta, "\n")
cat("frailties", exp(head(fit$frail, 8)), "\n")
if (length(factors)) {
  cat("log_ratios", coef(fit), "\n")
  cat("errors", sqrt(diag(fit$var)), "\n")
}
