# The reference values of tests/core/test_studies.py: Rscript tests/validation/studies.R (metafor 3.8-1)
library(metafor)

cases <- list(
  unlike = list(alpha = c(.81, .74, .88, .79, .62, .85, .83), se = c(.015, .03, .008, .022, .05, .011, .02)),
  alike = list(alpha = c(.80, .81, .79, .805), se = c(.02, .03, .025, .015)),
  two = list(alpha = c(.70, .78), se = c(.03, .02)),
  negative = list(alpha = c(-.2, .35, .6), se = c(.25, .1, .03))
)
for (name in names(cases)) {
  case <- cases[[name]]
  fit <- rma(-log(1 - case$alpha), sei = case$se / (1 - case$alpha), method = "REML", test = "adhoc",
             control = list(threshold = 1e-12))
  back <- 1 - exp(-unlist(unclass(predict(fit))[c("pred", "ci.lb", "ci.ub", "pi.lb", "pi.ub")]))
  cat(name, sprintf("%.8f,", c(back, sqrt(fit$tau2), fit$I2 / 100, fit$QE, fit$QEp)), "\n")
}
