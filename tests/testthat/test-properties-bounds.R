# Results are continuous as an input goes to its bound.

# Each edit puts an input at the distance `gap` from its bound, in the rows `at`; NULL if the study lacks that input.
disease_edit <- function(column, bound) {
  function(study, gap, at) {
    disease <- study$diseases$a
    disease[[column]] <- replace(disease[[column]] %||% numeric(nrow(disease)), at(disease), abs(bound - gap))
    study$diseases$a <- disease
    study
  }
}

factor_edit <- function(table, edit) {
  function(study, gap, at) {
    data <- study$factors$f1[[table]]
    if (!is.data.frame(data)) return(NULL)
    study$factors$f1[[table]] <- edit(data, gap, at(data))
    study
  }
}

empty_level <- function(level) {
  factor_edit("prevalence", function(data, gap, rows) {
    data$prevalence[rows & data$level == level] <- gap
    data$prevalence <- data$prevalence / stats::ave(data$prevalence, data$age_from, data$sex, FUN = sum)
    data
  })
}

# A prevalence of zero is no limit: as in DYNAMO-HIA, the attributable mortality is then the excess mortality.
rate_edits <- list(
  "no incidence" = disease_edit("incidence", 0),
  "no excess mortality" = disease_edit("excess_mortality", 0),
  "no disability weight" = disease_edit("disability_weight", 0),
  "no remission" = disease_edit("remission", 0),
  "none cured" = disease_edit("cured_fraction", 0),
  "all cured" = disease_edit("cured_fraction", 1),
  "none fatal" = disease_edit("fatal_fraction", 0),
  "all fatal" = disease_edit("fatal_fraction", 1),
  "no people" = function(study, gap, at) {
    study$population$size[at(study$population) & study$population$age_from == 80] <- gap
    study
  }
)

level_edits <- list(
  "an empty reference level" = empty_level("level 1"),
  "an empty exposed level" = empty_level("level 2")
)

spread_edits <- list(
  "no spread" = factor_edit("distribution", function(data, gap, rows) {
    data$sd[rows] <- gap
    data
  })
)

test_that("results at a bound are the limit of those near it", {
  places <- list(
    everywhere = function(table) rep(TRUE, nrow(table)),
    "in one band" = function(table) table$age_from == 80 & table$sex == "male"
  )
  for_random_studies(9, mixes = as.list(factor_kinds), function(study, method) {
    # The microsimulation gives an empty level no persons, so it draws others: levels are left to the exact engine.
    edits <- c(sample(rate_edits, 3), spread_edits, if (method == "exact") level_edits)
    # A lognormal factor without spread has no room for a drift downwards.
    if (is.data.frame(study$factors$f1$drift)) study$factors$f1$drift <- "net"
    policies <- list(random_policy(study, "p"))
    for (edit in names(edits)) {
      place <- one_of(names(places))
      run <- function(gap) {
        edited <- edits[[edit]](study, gap, places[[place]])
        if (is.null(edited)) return(NULL)
        random_run(random_model(edited, interpolation = "step"), policies, method, n = 6, years = 3)
      }
      at_bound <- run(0)
      if (!is.null(at_bound)) expect_same_run(at_bound, run(1e-9), 1e-4, paste(study$label, method, edit, place))
    }
  })
})
