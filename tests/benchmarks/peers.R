# Times psych and lavaan on a CSV file, and prints "name value" lines. Start-up and reading are not timed.
suppressMessages({library(psych); library(lavaan)})
scores <- read.csv(commandArgs(TRUE)[1])
kept <- scores[-1]
seconds <- function(work, repeats) median(replicate(repeats, system.time(work())[["elapsed"]]))
say <- function(name, value) cat(name, format(value, digits = 12), "\n")

omega <- function() {
  fit <- lavInspect(cfa(paste("f =~", paste(names(kept), collapse = "+")), kept, std.lv = TRUE), "est")
  sum(fit$lambda)^2 / (sum(fit$lambda)^2 + sum(fit$theta))
}
toggle <- function() list(psych::alpha(kept), omega(), splitHalf(kept))
found <- toggle()
say("alpha", found[[1]]$total$raw_alpha)
say("omega", found[[2]])
say("toggle_seconds", seconds(toggle, 5))
say("l4_seconds", seconds(function() l4 <<- splitHalf(scores, brute = TRUE)$maxrb, 1))
say("l4", l4)
