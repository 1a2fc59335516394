#' Numbers of patients, cases and deaths in a pathway run
#'
#' The tables of [pathway_occupancy()] in the main model's words. A living state stands where that model has a disease.
#'
#' | `measure` | | Meaning |
#' |---|---|---|
#' | `alive` | stock | People |
#' | `prevalent` | stock | People in the state |
#' | `deaths` | flow | Deaths from all causes |
#' | `person_years` | flow | Years lived |
#' | `new_cases` | flow | Entries into the state |
#' | `disease_years` | flow | On request: years lived in the state |
#'
#' The meaning differs from the main model's in three ways. Years count from 0, and are not calendar years. By age, a
#' stock is counted on each patient's birthday, and a flow at the age at which it happens. `new_cases` counts every
#' entry into a state, so it includes returns and the state in which each patient starts.
#'
#' @inheritParams pathway_occupancy
#' @param measures A character vector, or `NULL` for those that are not on request.
#' @param follow_up `TRUE` to insist that the run followed everyone until death.
#' @param ... Not used.
#' @return A data frame with the columns `scenario`, those in `by`, `measure`, `disease` (the state, or `NA`) and
#'   `value`. Without `"year"` or `"age"`, a stock is summed over the years.
#' @examples
#' chd <- pathway_example()
#' result <- pathway_run(chd$model, chd$patients, years = 3, seed = 1)
#' hia_counts(result, by = "year", measures = c("alive", "deaths"))
#' @export
hia_counts.pathway_result <- function(result, by = c("year", "sex"), measures = NULL, follow_up = FALSE, ...) {
  check_no_dots(...)
  result <- open_object(result)
  view <- pathway_view(result, by, totals = "year")
  known <- rownames(pathway_count_measures)
  measures <- check_choice(measures %||% setdiff(known, "disease_years"), known, several = TRUE, name = "measures")
  if (check_flag(follow_up)) pathway_check_whole_lives(result)
  table <- pathway_stack(view, function(outcome, scenario) {
    bind_rows(lapply(measures, pathway_count_cells, outcome, view))
  })
  pathway_select(table, view, c("measure", "disease", "value"))
}

pathway_count_measures <- data.frame(
  row.names = c("alive", "prevalent", "deaths", "person_years", "new_cases", "disease_years"),
  tally = c("persons", "persons", "entries", "person_years", "entries", "person_years"),
  of = c("living", "states", "dead", "living", "states", "states")
)

pathway_count_cells <- function(measure, outcome, view) {
  result <- view$result
  states <- result$states
  kind <- pathway_count_measures[measure, ]
  axis <- if (view$axis == "age") "age" else "year"
  sums <- outcome$occupancy[[axis]][kind$tally, , , , drop = FALSE]
  # The last year holds only the stocks at the end of the run.
  if (view$axis == "year" && kind$tally != "persons") view$bins <- view$bins[view$bins - 1 < result$years]
  rows <- pathway_living_row(result)
  if (kind$of == "dead") sums[, , rows, ] <- apply(sums[, , states$dead, , drop = FALSE], c(2, 4), sum)
  if (kind$of == "states") rows <- which(!states$dead & states$state %in% result$model$states)
  labels <- list(measure = rep(measure, length(rows)), disease = states$state[rows])
  dimnames(sums)[[1]] <- "value"
  pathway_cells(sums, view, rows, labels)
}
