# A policy that restates the model gains exactly nothing.

# One policy for each way to restate part of the study.
restating_policies <- function(study) {
  changes <- list(rates = list(a = list(incidence = 1, fatality = 1, added_remission = 0)))
  for (factor in study$factors) {
    own <- factor[intersect(names(factor), c("prevalence", "transitions", "distribution", "drift", "trend"))]
    ways <- c(list(all = own), lapply(names(own), function(name) own[name]))
    if (!is.null(own$distribution)) {
      ways$shift <- list(shift = 0)
      ways$unskewed <- list(distribution = own$distribution[names(own$distribution) != "skewness"])
    }
    if (identical(own$transitions, "net")) {
      ways$kept <- list(prevalence = own$prevalence, transitions = "keep_prevalence")
    }
    changes <- c(changes, lapply(ways, function(way) stats::setNames(list(way), factor$name)))
  }
  lapply(seq_along(changes), function(i) {
    c(list(name = paste(i, toString(names(changes[[i]][[1]]))), changes = changes[[i]]), random_timing())
  })
}

test_that("a policy that restates the model gains nothing, however its bands are interpolated", {
  for_random_studies(8, function(study, method) {
    for (interpolation in c("smooth", "step")) {
      model <- random_model(study, interpolation = interpolation)
      impact <- hia_impact(random_run(model, restating_policies(study), method, n = 6), by = "year")
      gaining <- unique(impact$scenario[impact$value != 0])
      expect_identical(gaining, character(), label = paste(study$label, method, interpolation, toString(gaining)))
    }
  })
})
