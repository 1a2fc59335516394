# An input's tables, by age or by year.

column_units <- c(count = " (persons)", rate = " (per person-year)", proportion = " (proportion)")

column_titles <- c(
  rr = "relative risk",
  sd = "standard deviation",
  median_survival = "median survival (years)",
  fertility = "fertility (births per woman and year)",
  migrants = "net migrants a year, in the whole age band",
  change = "change per year",
  ratio = "ratio to the starting year"
)

#' @rdname hia_inputs
#' @export
plot.hia_input <- function(x, table = NULL, population = NULL, ...) {
  check_no_dots(...)
  x <- open_object(x)
  name <- input_table_name(x, table)
  long <- input_lines(x, name, population)
  if (is.null(table) && !is.null(x[["fertility"]])) {
    long <- rbind(long, first_fertility(x))
  }
  labels <- c("series", "panel")
  long[labels] <- lapply(long[labels], in_order)
  across <- long$across[1]
  scales <- if (length(unique(long$column)) > 1) "free_y" else "fixed"
  legend <- if (all(long$series == "both")) "none"
  ggplot2::ggplot(long, ggplot2::aes(.data$x, .data$value, colour = .data$series)) +
    input_marks(long, x) +
    ggplot2::facet_wrap("panel", scales = scales, labeller = ggplot2::label_wrap_gen(30)) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::scale_y_continuous(labels = label_number, guide = thinned_axis()) +
    scale_series(long$series, aesthetics = "colour", guide = legend) +
    ggplot2::labs(title = input_title(x), x = axis_titles[[across]], y = NULL) +
    theme_hia()
}

# Lines for single years of age, and a bar for each age band as it was given. Calendar years get points, which are
# joined for a trend.
input_marks <- function(long, x) {
  if (long$across[1] == "year") {
    joined <- inherits(x, "hia_trend") && any(long$x != long$x[1])
    return(list(ggplot2::geom_point(), if (joined) ggplot2::geom_line()))
  }
  is_band <- !is.na(long$end)
  band <- ggplot2::aes(xend = .data$end, yend = .data$value)
  list(
    if (!all(is_band)) ggplot2::geom_line(data = long[!is_band, ], linewidth = 0.6),
    if (any(is_band)) ggplot2::geom_segment(band, long[is_band, ], linewidth = 0.8)
  )
}

first_fertility <- function(population) {
  table <- population$fertility
  years <- table[["year"]]
  if (!is.null(years)) {
    population$fertility <- table[years == min(years), ]
    population$fertility$year <- NULL
  }
  lines <- input_lines(population, "fertility", NULL)
  if (!is.null(years)) {
    lines$panel <- paste0(lines$panel, ", ", min(years))
  }
  lines
}

# A row for each point of the table `name`, with its `x` along what is `across`. An age band has an `end` too.
input_lines <- function(x, name, population) {
  given <- x[[name]]
  as_given <- is_shown_as_given(x, name)
  data <- if (as_given) given_rows(x, name) else with_sexes_joined(input_years(x, name, population))
  across <- if (is.null(data[["age"]])) "year" else "age"
  columns <- value_columns(given)
  keys <- setdiff(intersect(key_columns(given), names(data)), c(across, "group"))
  labels <- input_labels(data, keys)
  titles <- input_column_titles(x, given)
  data.frame(
    across = across,
    x = data[[across]],
    end = if (as_given && across == "age") data$age_to + 1 else NA,
    value = unlist(data[columns], use.names = FALSE),
    series = labels$series,
    column = rep(columns, each = nrow(data)),
    panel = paste0(rep(titles, each = nrow(data)), labels$panel)
  )
}

# A table as it was given, with an end to its open age band, and with the ages that go without saying.
given_rows <- function(x, name) {
  rows <- x[[name]]
  if (is.null(rows[["age"]]) && is.null(rows[["year"]])) {
    youngest <- if (name == "entrants") min(x$data$age)
    rows$age <- youngest %||% 0
    rows$age_to <- youngest %||% Inf
  }
  if (!is.null(rows[["age"]])) {
    oldest <- if (name == "fertility") oldest_mother else open_band_end
    rows$age_to <- pmin(rows$age_to, pmax(rows$age, oldest))
  }
  if (name == "fertility") {
    rows$sex <- "female"
  }
  rows
}

# Of two lines that coincide, one would hide the other.
with_sexes_joined <- function(data) {
  figures <- data[names(data) != "sex"]
  by_sex <- lapply(split(figures, data$sex), as.list)
  if (length(by_sex) < 2 || !nearly_equal(by_sex[[1]], by_sex[[2]])) {
    return(data)
  }
  data <- data[data$sex == data$sex[1], ]
  data$sex <- "each sex"
  data
}

# The first of group, `keys` and sex that the table has makes the `series`. The others are added to the `panel`'s title.
input_labels <- function(data, keys) {
  sex <- row_spans(data)$sex
  link <- if (setequal(keys, c("from", "to"))) " to " else ", "
  labels <- list(
    data[["group"]],
    if (length(keys) > 0) do.call(paste, c(unname(data[keys]), sep = link)),
    sex
  )
  labels <- lapply(Filter(length, labels), as.character)
  if (length(labels) > 1 && all(sex == "both")) {
    labels <- utils::head(labels, -1)
  }
  list(
    series = labels[[1]],
    panel = do.call(paste, c("", labels[-1], sep = ", "))
  )
}

input_column_titles <- function(x, table) {
  columns <- value_columns(table)
  units <- column_units[attr(table, "kinds")[columns]]
  units[is.na(units)] <- ""
  titles <- paste0(chartr("_", " ", columns), units)
  known <- columns %in% names(column_titles)
  titles[known] <- column_titles[columns[known]]
  if (inherits(x, "hia_rr") && x$per != 1) {
    titles <- paste(titles, "per", x$per, "units")
  }
  capitalised(titles)
}
