#' @export
print.hia_model <- function(x, ...) {
  x <- open_object(x)
  grid <- x$grid
  kinds <- vapply(grid$risk_factors, `[[`, "", "kind")
  factors <- sprintf("%s (%s)", names(kinds), kinds)
  trends <- vapply(x$inputs$trends, trend_words, "")
  fields <- list(
    Population = population_words(x),
    Groups = if (is_grouped(x)) listed(names(x$groups)),
    `Risk factors` = listed(factors),
    Correlated = correlation_words(x$inputs$correlation),
    Diseases = listed(names(grid$diseases)),
    Linked = cluster_words(x),
    `Relative risks` = length(x$inputs$relative_risks),
    Trends = if (length(trends) > 0) listed(trends),
    Calibrated = if (calibrates_yearly(x)) "in every year",
    Birthdays = if (spreads_birthdays(x)) "spread over the year",
    Start = x$initial
  )
  print_fields("A health impact model", fields)
  invisible(x)
}

population_words <- function(model) {
  grid <- model$grid
  people <- format_count(sum(grid$size))
  ages <- range(grid$ages)
  paste0(people, " people in ", model$start_year, ", ages ", ages[1], " to ", ages[2], ", ", listed(grid$sexes))
}

cluster_words <- function(model) {
  diseases <- names(model$grid$diseases)
  linked <- model$clusters[lengths(model$clusters) > 1]
  words <- vapply(linked, function(members) listed(diseases[members]), "")
  if (length(words) > 0) paste(words, collapse = "; ")
}

#' @export
summary.hia_model <- function(object, ...) {
  object <- open_object(object)
  diseases <- object$grid$diseases
  size <- as.vector(object$grid$size)
  prevalent <- function(disease) sum(size * disease$prevalence)
  new_cases <- function(disease) sum(size * disease$incidence * (1 - disease$prevalence))
  cluster <- rep(seq_along(object$clusters), lengths(object$clusters))
  members <- as.integer(unlist(object$clusters))
  data.frame(
    disease = as.character(names(diseases)),
    process = vapply(diseases, process_words, ""),
    cluster = cluster[order(members)],
    prevalent = vapply(diseases, prevalent, 0),
    cases_per_year = vapply(diseases, new_cases, 0),
    deaths_per_year = colSums(size * disease_death_rates(object)),
    row.names = NULL
  )
}

#' @export
summary.hia_grouped_model <- function(object, ...) {
  object <- open_object(object)
  stack_groups(lapply(object$groups, summary))
}

process_words <- function(disease) {
  words <- c(fatal_fraction = "acutely fatal", cured_fraction = "cured fraction", remission = "remission")
  has <- vapply(disease[names(words)], max, 0) > 0
  if (is_event(disease)) "short event" else if (any(has)) toString(words[has]) else "chronic"
}

#' @export
as.data.frame.hia_model <- function(x, ...) hia_parameters(x)
