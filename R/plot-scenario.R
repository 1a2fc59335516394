#' Plot a policy
#'
#' With a model, shows each risk factor that the policy changes over the years, beside the reference. An effect that
#' fades is seen there as two lines that meet. The other panels show each table among the changes, as it was given, and
#' the share of each age that the policy reaches.
#'
#' Exposure is that of the whole population. It comes from a quick run of the model, with `n = 200`.
#'
#' @param x An object from [hia_scenario()].
#' @param model `NULL`, or an object from [hia_model()].
#' @param ... Not used.
#' @param show A character vector of any of `"exposure"`, `"tables"` and `"reach"`: the panels to draw. `NULL` stands
#'   for all that apply.
#' @param years A whole number from 1 to 200: the years over which exposure is shown.
#' @return A ggplot object, whose `data` holds the numbers drawn, each with its `year` or its `age`.
#' @examples
#' example <- hia_example("tobacco")
#' plot(example$scenarios[[2]], example$model, show = "exposure")
#' @export
plot.hia_scenario <- function(x, model = NULL, ..., show = NULL, years = 40) {
  check_no_dots(...)
  x <- open_object(x)
  years <- check_number(years, 1, 200, whole = TRUE)
  if (!is.null(model)) {
    model <- check_object(model, "hia_model", "hia_model()", groups = TRUE)
  }
  sentences <- format(x, model)
  parts <- check_choice(show %||% scenario_panels, scenario_panels, several = TRUE)
  ages <- model$grid$ages %||% 0:open_band_end
  curves <- rbind(
    if ("exposure" %in% parts) exposure_over_time(x, model, years),
    if ("tables" %in% parts) change_curves(x, model, ages),
    if ("reach" %in% parts) reach_curves(x, ages)
  )
  if (is.null(curves)) {
    abort("There is nothing of that to `show`. Exposure needs a `model`, and a change to one of its risk factors.")
  }
  title <- paste("Scenario", quoted(x$name))
  story <- paste(sentences[["Changes"]], sentences[["Reaches"]])
  subtitle <- paste(strwrap(story, 96), collapse = "\n")
  plot_scenario_curves(curves) + ggplot2::labs(title = title, subtitle = subtitle)
}

scenario_panels <- c("exposure", "tables", "reach")

# Each curve runs along years or along ages.
scenario_curves <- function(scenario, panel, value, unit, sex = "both", age = NA, year = NA) {
  data.frame(scenario, panel, sex, age = as.numeric(age), year = as.numeric(year), value, unit)
}

plot_scenario_curves <- function(curves) {
  by_age <- is.na(curves$year)
  curves$along <- ifelse(by_age, curves$age, curves$year)
  along <- if (all(by_age)) {
    axis_titles[["age"]]
  } else if (any(by_age)) {
    "Year, or age"
  } else {
    axis_titles[["year"]]
  }
  units <- tolower(unique(curves$unit))
  unit <- capitalised(listed(units, "or"))
  sexes <- c(both = "solid", male = "42", female = "11")
  legend <- if (any(curves$sex != "both")) "legend" else "none"
  titles <- ggplot2::label_wrap_gen(30)
  plot_lines(curves, "along", dashed = "sex", zero = FALSE, along = along) +
    axes_reaching(0, curves$panel, by_age) +
    axes_reaching(1, curves$panel, startsWith(curves$panel, "Reached, ")) +
    ggplot2::facet_wrap("panel", scales = "free", labeller = titles) +
    ggplot2::scale_linetype_manual(values = sexes, guide = legend) +
    ggplot2::labs(y = unit)
}

# A layer that takes the axes of the `chosen` rows' panels as far as `value`.
axes_reaching <- function(value, panel, chosen) {
  if (!any(chosen)) {
    return(NULL)
  }
  panels <- data.frame(panel = in_order(panel)[chosen])
  ggplot2::geom_blank(ggplot2::aes(y = value), unique(panels), inherit.aes = FALSE)
}

exposure_over_time <- function(scenario, model, years) {
  factors <- vapply(model$inputs$risk_factors, `[[`, "", "name")
  changed <- intersect(names(scenario$changes), factors)
  if (length(changed) == 0) {
    return(NULL)
  }
  result <- hia_run(model, scenario, years, n = 200, seed = 1, follow_up = FALSE)
  curves <- plot(result, "exposure")$data
  # The panels are called "factor: level" or "factor: mean".
  panel <- as.character(curves$panel)
  shown <- FALSE
  for (name in changed) {
    shown <- shown | startsWith(panel, paste0(name, ": "))
  }
  unit <- ifelse(endsWith(panel, ": mean"), "Value", "Per 100 people")
  series <- as.character(curves$scenario)
  scenario_curves(series, panel, curves$value, unit, year = curves$year)[shown, ]
}

# Each table among the changes, and beside it the model's own that it stands in for.
change_curves <- function(scenario, model, ages) {
  factors <- as.list(model$inputs$risk_factors)
  names(factors) <- vapply(factors, `[[`, "", "name")
  kinds <- change_kinds()
  changes <- summary(scenario)
  curves_of <- function(name, what) {
    table <- scenario$changes[[name]][[what]]
    title <- paste(name, gsub("_", " ", what))
    own <- table_curves(table, title, scenario$name, kinds[[what]]$unit, ages)
    reference <- table_curves(factors[[name]][[what]], title, "reference", kinds[[what]]$unit, ages)
    rbind(reference[reference$panel %in% own$panel, ], own)
  }
  curves <- Map(curves_of, changes$target, changes$change)
  do.call(rbind, unname(curves))
}

# A panel for each combination of keys and each column of values.
table_curves <- function(table, title, scenario, unit, ages) {
  # Survey records show in the exposure that they lead to.
  if (!is.data.frame(table) || is_records_table(table)) {
    return(NULL)
  }
  by_year <- !is.null(table[["year"]])
  curves_of <- function(column) {
    panel <- table_panels(table, title, column)
    if (by_year) {
      curves_by_year(table, column, panel, scenario, unit)
    } else {
      curves_by_age(table, column, panel, scenario, unit, ages)
    }
  }
  do.call(rbind, lapply(value_columns(table), curves_of))
}

# By row, as in "smoking move: current to former".
table_panels <- function(table, title, column) {
  keys <- intersect(c("level", "from", "to"), key_columns(table))
  labels <- unname(as.list(table)[keys])
  part <- if (length(keys) > 0) do.call(paste, c(labels, sep = " to ")) else column
  in_title <- endsWith(title, paste0(" ", part))
  panel <- ifelse(in_title, title, paste0(title, ": ", part))
  if (!is.null(table[["group"]])) {
    panel <- paste0(panel, ", ", table$group)
  }
  rep_len(panel, nrow(table))
}

# Each row is repeated over the `ages` that it covers.
curves_by_age <- function(table, column, panel, scenario, unit, ages) {
  spans <- row_spans(table)
  covers <- outer(spans$from, ages, "<=") & outer(spans$to, ages, ">=")
  at <- which(covers, arr.ind = TRUE)
  row <- at[, 1]
  if (length(row) > 0) {
    scenario_curves(scenario, panel[row], table[[column]][row], unit, spans$sex[row], age = ages[at[, 2]])
  }
}

curves_by_year <- function(table, column, panel, scenario, unit) {
  ages <- unique(table[["age"]])
  if (length(ages) > 1) {
    panel <- paste0(panel, ", mean of its ages")
  }
  curves <- scenario_curves(scenario, panel, table[[column]], unit, row_spans(table)$sex, year = table$year)
  point <- group_ids(curves, c("panel", "sex", "year"))
  curves$value <- stats::ave(curves$value, point)
  curves[!duplicated(point), ]
}

reach_curves <- function(scenario, ages) {
  panel <- if (scenario$target == "age") "Reached, by current age" else "Reached, by age at the start"
  success <- scenario$success
  if (is.data.frame(success)) {
    panel <- paste0(panel, ", ", success$group)
    success <- success$success * reaches_group(scenario, success$group)
  }
  target <- scenario$ages %||% c(0, Inf)
  reached <- outer(ages >= target[1] & ages <= target[2], success)
  panel <- rep(panel, each = length(ages))
  scenario_curves(scenario$name, panel, as.vector(reached), "Proportion", scenario$sex %||% "both", age = ages)
}
