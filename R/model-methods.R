#' @export
print.hia_model <- function(x, ...) {
  x <- open_object(x)
  grid <- x$grid
  kinds <- vapply(grid$risk_factors, `[[`, "", "kind")
  linked <- vapply(x$clusters[lengths(x$clusters) > 1], function(d) listed(names(grid$diseases)[d]), "")
  print_fields("A health impact model", list(
    Population = paste0(
      format_count(sum(grid$size)), " people in ", x$start_year, ", ages ", grid$ages[1], " to ", max(grid$ages), ", ",
      listed(grid$sexes)
    ),
    `Risk factors` = listed(sprintf("%s (%s)", names(kinds), kinds)),
    Diseases = listed(names(grid$diseases)),
    Linked = if (length(linked) > 0) paste(linked, collapse = "; "),
    `Relative risks` = length(grid$relative_risks),
    Trends = if (length(x$inputs$trends) > 0) listed(vapply(x$inputs$trends, trend_words, "")),
    Start = x$initial
  ))
  invisible(x)
}

#' @export
summary.hia_model <- function(object, ...) {
  object <- open_object(object)
  grid <- object$grid
  total <- function(f) unname(vapply(grid$diseases, function(disease) sum(grid$size * f(disease)), 0))
  process <- function(disease) {
    has <- vapply(disease[c("fatal_fraction", "cured_fraction", "remission")], function(x) any(x > 0), NA)
    if (any(has)) toString(c("acutely fatal", "cured fraction", "remission")[has]) else "chronic"
  }
  data.frame(
    disease = as.character(names(grid$diseases)),
    process = unname(vapply(grid$diseases, process, "")),
    cluster = rep(seq_along(object$clusters), lengths(object$clusters))[order(as.integer(unlist(object$clusters)))],
    prevalent = total(function(disease) disease$prevalence),
    cases_per_year = total(function(disease) disease$incidence * (1 - disease$prevalence)),
    deaths_per_year = unname(colSums(as.vector(grid$size) * disease_death_rates(object)))
  )
}

#' @export
as.data.frame.hia_model <- function(x, ...) hia_parameters(x)
