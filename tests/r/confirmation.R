# The figures of tests/core/test_confirmation.py. Run it from the project's folder.
suppressMessages({library(lavaan); library(psych)})
traits <- sapply(c("A", "C", "E"), paste0, 1:5, simplify = FALSE)
answers <- read.csv("data/bfi.csv")[1:600, unlist(traits)]
people <- cbind(answers, school = 0:599 %/% 5, weight = 1 + 0:599 %% 3)
model <- paste(names(traits), "=~", sapply(traits, paste, collapse = " + "), collapse = "\n")
show <- function(name, values) cat(name, sprintf("%.7f", values), "\n")

for (data in list(na.omit(people), people)) {
  for (design in list(list(), list(cluster = "school"), list(sampling.weights = "weight"))) {
    fit <- do.call("cfa", c(list(model, data, std.lv = TRUE, estimator = "MLR", missing = "ml"), design))
    show("fit", fitMeasures(fit, c("chisq", "chisq.scaling.factor", "cfi", "tli", "srmr_bentler_nomean")))
  }
}

complete <- na.omit(answers)
found <- lavInspect(cfa(model, complete, std.lv = TRUE), "est")
common <- rowSums(found$lambda^2)
show("AVE", sapply(traits, function(items) sum(common[items]) / sum(common[items] + diag(found$theta)[items])))
sizes <- abs(cor(complete))
within <- function(items) mean(sizes[items, items][lower.tri(diag(5))])
show("HTMT", combn(traits, 2, function(pair) mean(sizes[pair[[1]], pair[[2]]]) / sqrt(within(pair[[1]]) * within(pair[[2]]))))
show("KMO", KMO(complete)$MSA)
show("Bartlett", cortest.bartlett(cor(complete), nrow(complete))$chisq)
