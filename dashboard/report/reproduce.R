suppressPackageStartupMessages({
  library(lavaan)
  library(psych)
})

# The people who count, with their items scored. `reverse` gives each reversed item's lowest plus highest score.
# Someone counts who answered any of the items `among`, or all of them if deletion is `listwise`.
scored <- function(answers, items, reverse = c(), among = items, listwise = FALSE) {
  answered <- rowSums(!is.na(answers[among]))
  counts <- answered >= if (listwise) length(among) else 1
  if (!is.null(answers[["person_weight"]])) counts <- counts & answers[["person_weight"]] > 0
  people <- answers[counts, c(items, intersect(c("cluster_id", "person_weight"), names(answers)))]
  for (item in names(reverse)) people[[item]] <- reverse[[item]] - people[[item]]
  people
}

# A covariance matrix of n people, in place of their answers.
from_matrix <- function(covariances, items, n, reverse = c()) {
  signs <- ifelse(items %in% names(reverse), -1, 1)
  rownames(covariances) <- names(covariances)
  list(covariances = as.matrix(covariances)[items, items] * outer(signs, signs), n = n)
}

# Each covariance is of the people who answered both items.
covariances_of <- function(people, items) {
  if (!is.data.frame(people)) return(people$covariances[items, items])
  if (is.null(people[["person_weight"]])) return(cov(people[items], use = "pairwise"))
  of_pair <- function(first, second) {
    both <- na.omit(cbind(people[[first]], people[[second]], people[["person_weight"]]))
    cov.wt(both[, 1:2], both[, 3], method = "ML")$cov[1, 2] * nrow(both) / (nrow(both) - 1)
  }
  structure(outer(items, items, Vectorize(of_pair)), dimnames = list(items, items))
}

# `weights` names each item, with its weight in the score.
alpha_of <- function(people, weights) {
  items <- names(weights)
  if (is.data.frame(people) && is.null(people[["person_weight"]]) && length(items) > 2) {
    weighted <- sweep(people[items], 2, weights, "*")
    capture.output(found <- suppressWarnings(suppressMessages(psych::alpha(weighted, warnings = FALSE))))
    return(c(alpha = found$total$raw_alpha))
  }
  covariances <- covariances_of(people, items) * outer(weights, weights)
  c(alpha = length(items) / (length(items) - 1) * (1 - sum(diag(covariances)) / sum(covariances)))
}

# A parcel is the weighted sum of its items.
with_parcel <- function(people, name, weights) {
  if (is.data.frame(people)) {
    people[[name]] <- drop(as.matrix(people[names(weights)]) %*% weights)
    return(people)
  }
  across <- drop(people$covariances[, names(weights), drop = FALSE] %*% weights)
  own <- sum(across[names(weights)] * weights)
  people$covariances <- rbind(cbind(people$covariances, across), c(across, own))
  dimnames(people$covariances) <- rep(list(c(names(across), name)), 2)
  people
}

# Maximum likelihood, with variances held at 0 or more. Complete data are fitted with n - 1, and incomplete ones with
# full information. The scaled chi-square is the plain one over the scaling factor of lavaan's MLR.
omega_and_fit <- function(people, model, weights) {
  items <- names(weights)
  fit_with <- function(...) suppressWarnings(do.call("cfa", list(model, std.lv = TRUE, bounds = "pos.ov.var", ...)))
  scaling <- NA
  if (is.data.frame(people)) {
    people <- people[rowSums(!is.na(people[items])) > 0, ]
    fit <- fit_with(
      data = people, estimator = "MLR", missing = "ml",
      cluster = if (!is.null(people[["cluster_id"]])) "cluster_id",
      sampling.weights = if (!is.null(people[["person_weight"]])) "person_weight"
    )
    scaling <- fitMeasures(fit, "chisq.scaling.factor")[[1]]
  }
  if (!is.data.frame(people) || !anyNA(people[items])) {
    n <- if (is.data.frame(people)) nrow(people) else people$n
    fit <- fit_with(sample.cov = covariances_of(people, items), sample.nobs = n, likelihood = "wishart")
  }
  variance_of_sum <- function(covariances) drop(weights %*% covariances[items, items] %*% weights)
  omega <- 1 - variance_of_sum(lavInspect(fit, "theta")) / variance_of_sum(fitted(fit)$cov)
  indices <- unclass(fitMeasures(fit, c("chisq", "df", "cfi", "tli", "rmsea", "srmr_bentler_nomean")))
  names(indices) <- c("chi_square", "df", "cfi", "tli", "rmsea", "srmr")
  c(omega = omega, indices, scaled_chi_square = indices[["chi_square"]] / scaling)
}

# Omega from exploratory factors, fitted by maximum likelihood.
exploratory_omega <- function(people, weights, factors) {
  covariances <- covariances_of(people, names(weights))
  found <- factanal(covmat = cov2cor(covariances), factors = factors, rotation = "none")
  standardised <- weights * sqrt(diag(covariances))
  common <- sum((standardised %*% found$loadings)^2)
  c(omega = common / (common + sum(standardised^2 * found$uniquenesses)))
}

# R's figures beside Reliascope's. One model that fails does not stop the others.
compare <- function(title, figures, reliascope) {
  cat("\n", title, "\n", sep = "")
  tryCatch(
    print(round(cbind(R = figures[names(reliascope)], Reliascope = reliascope), 5)),
    error = function(error) cat("R could not compute these:", conditionMessage(error), "\n")
  )
}
