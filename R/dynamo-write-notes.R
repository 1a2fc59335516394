# What users should know about a working directory that was written.

dynamo_notes <- function(study, model) {
  given <- model$grid$births
  fractional <- dynamo_rounding(c(model$grid$size, given$births)) > 1e-12
  later <- given$births[given$year > max(study$births$year, 0)]
  last <- utils::tail(study$births$births, 1)
  changes <- lapply(study$scenarios, `[[`, "changes")
  adapted <- dynamo_phrases(c(
    "DYNAMO-HIA takes whole persons, so the population's sizes and births were rounded." = fractional,
    "DYNAMO-HIA takes 30 years of births, so later ones were left out. Do not lengthen the run there." =
      length(later) > 0 && any(round(later) != last),
    "DYNAMO-HIA's format has no place for uncertainty columns, so only the central values are written." =
      dynamo_has_uncertainty(list(model$inputs, changes))
  ))
  faults <- dynamo_faults(study)
  c(adapted, sprintf("DYNAMO-HIA's results will differ from hiasim's: it %s.", faults))
}

dynamo_has_uncertainty <- function(x) {
  if (is.data.frame(x)) {
    columns <- names(x)
    return(any(grepl(dynamo_uncertainty_pattern, columns)))
  }
  is.list(x) && any(vapply(x, dynamo_has_uncertainty, NA))
}

# The known faults of DYNAMO-HIA that this study would meet.
dynamo_faults <- function(study) {
  kind <- study$risk_factors[[1]]$kind
  has_levels <- kind != "continuous"
  own <- lapply(study$scenarios, `[[`, "own")
  moves <- vapply(own, utils::hasName, NA, "prevalence")
  steers <- vapply(own, utils::hasName, NA, "transitions")
  fatal <- lapply(study$diseases, `[[`, "fatal_fraction")
  links <- study$relative_risks[dynamo_ends(study, "from") %in% names(study$diseases)]
  varies <- vapply(links, function(risk) any(risk$rr != risk$rr[1]), NA)
  dynamo_phrases(c(
    "applies the oldest women's relative risk between two diseases to everyone" = any(varies),
    "loses deaths when a compound factor meets an acutely fatal disease" = kind == "compound" && any(unlist(fatal) > 0),
    "counts people twice in a scenario that changes prevalence and transitions, beside one that changes prevalence" =
      any(moves & steers) && any(moves & !steers),
    "gives no people to a scenario that changes nothing" = has_levels && any(!moves & !steers)
  ))
}
