# The last sections: the method with its sources, and what it takes to get the same numbers again.

method_section <- function(study, account) {
  sources <- report_sources[account$sources]
  list(
    html_paragraph(account$method),
    html_paragraph(draws_method(study), negligible_error_sentence(study)),
    html_paragraph(rounding_method(study)),
    html_part("Sources", html_list(c(sources, package_source())))
  )
}

draws_method <- function(study) {
  draws <- study$uncertainty
  if (is.null(draws)) {
    return(NULL)
  }
  c(
    paste0("The uncertain inputs were drawn ", counted_words(draws$draws, "time"), "."),
    "Each time, the model was estimated and run again: a rerun.",
    paste0("A range holds the middle ", label_percent(study$level), " of those results."),
    "The estimates of health are those at the stated inputs.",
    if (draws$monte_carlo) "Each rerun simulated new people, so the ranges include chance in the simulation.",
    if (omits_simulation_error(study)) "Every rerun simulated the same people, so the ranges leave out that chance."
  )
}

negligible_error_sentence <- function(study) {
  is_simulated <- any(study$gains$se > 0, na.rm = TRUE)
  if (is_simulated && study$basis == "none" && is.null(study$uncertainty)) {
    limit <- label_percent(negligible_error)
    sprintf("Chance in the simulation is not shown: its Monte Carlo standard error is under %s of every gain.", limit)
  }
}

rounding_method <- function(study) {
  c(
    "Results have at most two significant digits in the summary, and three in the tables.",
    if (study$basis != "none") "They have fewer where a range is too wide to support that many."
  )
}

report_sources <- c(
  dynamo = paste(
    "Boshuizen HC and others (2012). The DYNAMO-HIA model: an efficient implementation of a risk factor/chronic",
    "disease Markov model for use in Health Impact Assessment (HIA). Demography 49(4), 1259-1283.",
    "doi:10.1007/s13524-012-0122-z"
  ),
  dismod = paste(
    "Barendregt JJ and others (2003). A generic model for the assessment of disease epidemiology: the computational",
    "basis of DisMod II. Population Health Metrics 1, 4. doi:10.1186/1478-7954-1-4"
  ),
  consistency = paste(
    "Kooiker R and Boshuizen HC (2018). Internal consistency of a synthetic population construction method for",
    "chronic disease micro-simulation models. PLoS ONE 13(11), e0205225. doi:10.1371/journal.pone.0205225"
  ),
  popmod = paste(
    "Lauer JA and others (2003). PopMod: a longitudinal population model with two interacting disease states.",
    "Cost Effectiveness and Resource Allocation 1, 6. doi:10.1186/1478-7547-1-6"
  ),
  pathway = "Green N and others (2010). A novel chronic disease policy model. doi:10.48550/arXiv.1009.0405"
)

package_version_text <- function() format(utils::packageVersion("hiasim"))

package_source <- function() {
  paste0("hiasim: Health Impact Assessment by Simulation. R package, version ", package_version_text(), ".")
}

seed_text <- function(seed) format(seed, scientific = FALSE, digits = 16)

origin_section <- function(study, account) {
  draws <- study$uncertainty
  settings <- as.list(account$settings)
  if (!is.null(draws)) {
    failed <- nrow(draws$failures)
    settings$Draws <- paste0(format_count(draws$draws), if (failed > 0) paste(", of which", failed, "failed"))
    settings$Seed <- seed_text(draws$seed)
  }
  fields <- list(
    Version = paste0("hiasim ", package_version_text(), ", on R ", getRversion()),
    `Calculated with` = if (study$from_release_1) "hiasim 0.1.0",
    Written = format(Sys.Date())
  )
  html_fields(c(fields, settings))
}
