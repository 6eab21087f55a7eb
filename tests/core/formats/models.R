# Writes models.RData: Rscript models.R
survey <- data.frame(q1 = c(1, 2, 4, 3), q2 = c(2, 3, 4, 1), q3 = c(3, NA, 5, 0), seen = as.Date("2025-03-01") + 0:3)
survey$notes <- list(1, "a", 1:3, NULL)
survey$place <- data.frame(x = 1:4, y = 4:1)
# As in a fitted model: raw bytes, the base namespace, a package, and a promise that nobody has used.
fit <- list(as.raw(1:3), .BaseNamespaceEnv, as.environment("package:stats"), (function(x) environment())(1 + 1))
suppressWarnings(save(fit, survey, file = "models.RData"))
