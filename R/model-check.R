#' Check that each disease's figures agree
#'
#' A disease's incidence, remission and excess mortality fix its prevalence, by the illness-death equations that DisMod
#' uses (Barendregt and others 2003, \doi{10.1186/1478-7954-1-4}). `hia_check()` follows a cohort from the youngest age,
#' where it has the prevalence given, and sets the prevalence implied beside the one given. Where the two differ, the
#' projected prevalence drifts towards the implied one even if nothing changes.
#'
#' A gap need not be an error: the equations assume that the rates have not changed over the lives of those now alive.
#' Acutely fatal cases do not add to the prevalence, and cured cases do. [hia_reconcile()] closes a gap.
#'
#' @param model A model from [hia_model()].
#' @param x,object A result of `hia_check()`.
#' @param tolerance A number: the `gap` above which a disease is called inconsistent.
#' @param ... Not used.
#' @return `hia_check()` returns a data frame of class `hia_check` with the columns `disease`, `sex`, `age`, `size`,
#'   `prevalence` (as given) and `implied`.
#'
#'   `summary()` returns a data frame with a row for each disease and sex: the numbers of `cases` given and of
#'   `implied_cases`; `gap`, the sum over ages of their absolute differences as a share of the larger total;
#'   `worst_age`, at which the difference in cases is largest; and whether the disease is `consistent`.
#'
#'   `plot()` returns a ggplot.
#' @examples
#' check <- hia_check(hia_example("smoking")$model)
#' check
#' head(as.data.frame(check))
#' @export
hia_check <- function(model) {
  check_required()
  model <- check_object(model, "hia_model", "hia_model()")
  grid <- model$grid
  diseases <- Filter(Negate(is_event), diseases_with_excess(model))
  given <- implied <- numeric()
  for (disease in diseases) {
    for (sex in seq_along(grid$sexes)) {
      course <- disease_course(disease, sex)
      given <- c(given, disease$prevalence[, sex])
      implied <- c(implied, implied_prevalence(course))
    }
  }
  names <- as.character(names(diseases))
  table <- grid_table(grid, list(disease = names))
  table <- table[c("disease", "sex", "age")]
  table$size <- rep_len(grid$size, nrow(table))
  table$prevalence <- given
  table$implied <- implied
  structure(table, class = c("hia_check", "data.frame"), format = object_format)
}

#' @rdname hia_check
#' @export
summary.hia_check <- function(object, tolerance = 0.2, ...) {
  check_no_dots(...)
  object <- open_object(object)
  check_number(tolerance, 0)
  table <- as.data.frame(object)
  group <- group_ids(table, c("disease", "sex"))
  total <- function(share) {
    as.vector(rowsum(table$size * share, group))
  }
  difference <- abs(table$implied - table$prevalence)
  worst <- order(group, -table$size * difference)
  worst <- worst[!duplicated(group[worst])]
  cases <- total(table$prevalence)
  implied_cases <- total(table$implied)
  gap <- total(difference) / pmax(cases, implied_cases, .Machine$double.xmin)
  data.frame(
    disease = table$disease[worst],
    sex = table$sex[worst],
    cases = cases,
    implied_cases = implied_cases,
    gap = gap,
    worst_age = table$age[worst],
    consistent = gap <= tolerance
  )
}

#' @export
print.hia_check <- function(x, ...) {
  x <- open_object(x)
  writeLines("Prevalent cases: given, and implied by incidence, remission and excess mortality")
  if (nrow(x) == 0) {
    writeLines("The model has no diseases.")
    return(invisible(x))
  }
  shown <- summary(x)
  shown$cases <- format_count(shown$cases)
  shown$implied_cases <- format_count(shown$implied_cases)
  shown$gap <- sprintf("%.0f%%", 100 * shown$gap)
  print(shown, row.names = FALSE)
  if (!all(shown$consistent)) {
    writeLines("See plot() for the ages that differ, and hia_reconcile() to close a gap.")
  }
  invisible(x)
}

#' @export
as.data.frame.hia_check <- function(x, ...) {
  columns <- unclass(x)[names(x)]
  list2DF(columns)
}

# A selection of rows or columns is a plain table.
#' @export
`[.hia_check` <- function(x, ...) as.data.frame(x)[...]
