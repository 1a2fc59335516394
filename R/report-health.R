# What the policies change: in all, over time and by group.

policies_section <- function(account) {
  policies <- account$policies
  if (length(policies) == 0) {
    return(NULL)
  }
  list(
    html_paragraph("Each policy is compared with the reference, in which things carry on as now."),
    Map(html_part, names(policies), policies),
    account$exposure
  )
}

health_section <- function(study, account) {
  gains <- if (length(study$scenarios) > 0) list(gains_table_part(study), gains_figures(study), account$expectancy)
  list(gains, own_outcomes_part(study))
}

gains_table_part <- function(study) {
  gains <- study$gains[is_health(study$gains), ]
  gains <- gains[order(match(gains$measure, names(health_titles))), ]
  note <- c(
    "A negative number is a loss, or a rise in deaths or cases.",
    if ("deaths_averted" %in% gains$measure) "A death averted is one put off until after this period.",
    if (any(of_measure(gains, "cases_averted")$value < 0)) "Longer lives can bring more cases of a disease.",
    interval_note(study)
  )
  caption <- paste("What each policy changes", period_words(study))
  html_crossed(interval_cells(gains), list(Outcome = gain_titles(gains)), gains$scenario, caption, note)
}

# Those from `outcomes` in hia_uncertainty().
own_outcomes_part <- function(study) {
  valuation <- study$economics$valuation
  known <- c("healthy_life_years_gained", if (!is.null(valuation)) gain_measures(valuation))
  own <- study$gains[!is_health(study$gains) & !study$gains$measure %in% known, ]
  if (nrow(own) > 0) {
    rows <- list(Outcome = gain_titles(own))
    html_crossed(interval_cells(own), rows, own$scenario, "Outcomes that the analyst added", interval_note(study))
  }
}

most_panels <- 9

gains_figures <- function(study) {
  yearly <- study_gains(study, "year")
  if (length(unique(yearly$year)) < 2) {
    return(NULL)
  }
  # A band of no width stands for an interval that there is not.
  yearly$lower <- ifelse(is.na(yearly$lower), yearly$value, yearly$lower)
  yearly$upper <- ifelse(is.na(yearly$upper), yearly$value, yearly$upper)
  yearly$panel <- gain_titles(yearly)
  main <- yearly[yearly$measure %in% c("life_years_gained", leading_measure(study), "deaths_averted"), ]
  cases <- of_measure(yearly, "cases_averted")
  cases$panel <- cases$disease
  diseases <- most_changed(cases, most_panels)
  cut_short <- length(diseases) < length(unique(cases$disease))
  of_cases <- paste0("New cases averted in each year", if (cut_short) ", for the diseases that change most")
  list(
    yearly_figure(main, "The gain in each year", study),
    yearly_figure(cases[cases$disease %in% diseases, ], of_cases, study)
  )
}

most_changed <- function(cases, most) {
  changes <- vapply(split(abs(cases$value), cases$disease), sum, 0)
  utils::head(names(sort(changes, decreasing = TRUE)), most)
}

yearly_figure <- function(yearly, caption, study) {
  if (all(yearly$value == 0)) {
    return(NULL)
  }
  bands <- switch(study$basis,
    draws = paste0(", with its ", interval_name(study)),
    simulation = paste0(", with its ", interval_name(study), " from chance in the simulation")
  )
  plot <- plot_lines(yearly, "year") + ggplot2::labs(y = "Per year")
  html_lines(plot, paste0(caption, bands))
}

# Groups ---------------------------------------------------------------------------------------------------------------

# The leading measure's gains by group, with each group's `people` at the start. NULL with fewer than two groups.
gains_per_group <- function(study) {
  if (length(study$groups) < 2 || length(study$scenarios) == 0) {
    return(NULL)
  }
  gains <- of_measure(study_gains(study, "group"), leading_measure(study))
  people <- vapply(study$result$groups, starting_people, 0, NULL)
  gains$people <- unname(people[gains$group])
  gains
}

groups_section <- function(study) {
  if (length(study$groups) > 1) {
    list(group_gains_part(study), unless_refused(inequality_part(study)))
  }
}

most_bars <- 60

group_gains_part <- function(study) {
  gains <- study$group_gains
  if (is.null(gains)) {
    return(NULL)
  }
  each <- gains[gains$people > 0, ]
  amounts <- c("value", "lower", "upper")
  each[amounts] <- 1000 * each[amounts] / each$people
  title <- gain_titles(gains[1, ])
  per_person <- paste(title, "per 1,000 people at the start, by group")
  rows <- list(Group = gains$group, `People at the start` = rounded_text(gains$people))
  list(
    if (nrow(each) <= most_bars && any(each$value != 0)) group_figure(each, per_person, study),
    html_crossed(interval_cells(each), list(Group = each$group), each$scenario, per_person, interval_note(study)),
    html_crossed(interval_cells(gains), rows, gains$scenario, paste(title, "in all, by group"), most = 3)
  )
}

group_figure <- function(each, caption, study) {
  ranged <- study$basis != "none"
  each$lower <- ifelse(is.na(each$lower), each$value, each$lower)
  each$upper <- ifelse(is.na(each$upper), each$value, each$upper)
  plot <- plot_group_bars(each, if (ranged) interval_name(study)) +
    ggplot2::facet_null() +
    ggplot2::labs(y = "Per 1,000 people")
  phrases <- paste0(each$scenario, " in ", each$group, ", ", rounded_words(each$value))
  html_figure(plot, caption, describe_marks("Bar chart", phrases), 3.2)
}

# The gap and slope in life expectancy, in the last year that has them.
inequality_part <- function(study) {
  indices <- last_indices(hia_inequality(study$result))
  cells <- as.list(rounded_text(indices$value[indices$scenario == "reference"]))
  indices <- indices[indices$scenario == "reference", c("scenario", "year", "sex", "index")]
  if (length(study$scenarios) > 0) {
    changes <- last_indices(inequality_changes(study))
    cells <- c(cells, interval_cells(changes, change_text))
    indices <- rbind(indices, changes[names(indices)])
  }
  ends <- in_quotes(study$groups[c(length(study$groups), 1)])
  rows <- list(Sex = capitalised(indices$sex), Measure = c(gap = "Gap", sii = "Slope index")[indices$index])
  age <- study$result$model$grid$ages[1]
  caption <- paste0("Inequality in life expectancy ", age_words(age), " in ", indices$year[1], ", in years")
  note <- c(
    paste0("The gap is ", ends[1], " minus ", ends[2], "."),
    "The slope index uses all groups, in their order, and has meaning only if that order is a ranking.",
    "A change of the opposite sign to the reference's figure narrows the inequality."
  )
  html_crossed(cells, rows, change_headings(indices$scenario), caption, note)
}

last_indices <- function(indices) {
  indices[indices$year == max(indices$year) & indices$index %in% c("gap", "sii"), ]
}

# With intervals, if the draws kept them.
inequality_changes <- function(study) {
  drawn <- if (study$basis == "draws") {
    tryCatch(hia_inequality(study$uncertainty, difference = TRUE, level = study$level), hiasim_error = function(e) NULL)
  }
  drawn %||% data.frame(hia_inequality(study$result, difference = TRUE), lower = NA, upper = NA)
}

change_headings <- function(scenario) ifelse(scenario == "reference", "Reference", paste("Change under", scenario))

# With a plus sign for a rise.
change_text <- function(value, lower = NA, upper = NA) {
  value <- round(value, 9)
  paste0(ifelse(value > 0, "+", ""), rounded_text(value, lower, upper, digits = 2))
}

age_words <- function(age) if (age == 0) "at birth" else paste("at age", age)
