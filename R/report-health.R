# The policies, and what they change in all and over time.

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
  compared <- if (length(study$scenarios) > 0) {
    list(
      health_table(study),
      yearly_figures(study),
      account$expectancy
    )
  }
  list(compared, own_outcomes_table(study))
}

health_table <- function(study) {
  place <- match(study$gains$measure, names(health_titles))
  gains <- study$gains[order(place, na.last = NA), ]
  gains <- gains[!gains$measure %in% repeated_measures(gains), ]
  more_cases <- gains$measure == "cases_averted" & gains$value < 0
  note <- c(
    "A negative number is a loss, or a rise in deaths or cases.",
    if ("deaths_averted" %in% gains$measure) "A death averted is one put off until after this period.",
    if (any(more_cases)) "Longer lives can bring more cases of a disease.",
    interval_note(study)
  )
  caption <- paste("What each policy changes", period_words(study))
  outcomes_table(gains, caption, note)
}

# Without disability or diseases, the years free of them are all the years.
repeated_measures <- function(gains) {
  life <- of_measure(gains, "life_years_gained")$value
  healthy <- of_measure(gains, "disability_free_years_gained")$value
  c(
    if (nearly_equal(healthy, life)) "disability_free_years_gained",
    if (!"cases_averted" %in% gains$measure) "disease_free_years_gained"
  )
}

outcomes_table <- function(gains, caption, note) {
  rows <- list(Outcome = gain_titles(gains))
  html_crossed(interval_cells(gains), rows, gains$scenario, caption, note)
}

# Those from `outcomes` in hia_uncertainty().
own_outcomes_table <- function(study) {
  valuation <- study$economics$valuation
  economic <- if (!is.null(valuation)) gain_measures(valuation)
  known <- c(names(health_titles), "healthy_life_years_gained", economic)
  own <- study$gains[!study$gains$measure %in% known, ]
  if (nrow(own) > 0) {
    outcomes_table(own, "Outcomes that the analyst added", interval_note(study))
  }
}

yearly_figures <- function(study) {
  yearly <- with_closed_intervals(study_gains(study, "year"))
  if (all(yearly$year == yearly$year[1])) {
    return(NULL)
  }
  yearly$panel <- gain_titles(yearly)
  main <- c("life_years_gained", leading_measure(study), "deaths_averted")
  cases <- of_measure(yearly, "cases_averted")
  cases$panel <- cases$disease
  shown <- cases$disease %in% most_changed(cases)
  selection <- if (!all(shown)) "These are the diseases that change most."
  list(
    yearly_figure(yearly[yearly$measure %in% main, ], "The gain in each year", study),
    yearly_figure(cases[shown, ], "New cases averted in each year", study, selection)
  )
}

most_changed <- function(cases) {
  changes <- tapply(abs(cases$value), cases$disease, sum)
  ranked <- names(changes)[order(-changes)]
  utils::head(ranked, most_panels)
}

# More would hide each other.
most_bands <- 3

yearly_figure <- function(yearly, caption, study, note = NULL) {
  if (all(yearly$value == 0)) {
    return(NULL)
  }
  if (study$basis != "none" && length(study$scenarios) <= most_bands) {
    note <- c(note, interval_note(study, "A band is the"))
  } else {
    yearly$lower <- NULL
  }
  plot <- plot_lines(yearly, "year") + ggplot2::labs(y = "Per year")
  html_lines(plot, caption, note = note)
}

# Period expectancies at the youngest age of the last year. A population that nobody joins grows old, and its last
# year is then the last with anyone as young as 65.
expectancy_part <- function(result) {
  table <- hia_expectancy(result)
  if (nrow(table) == 0) {
    return(NULL)
  }
  table <- table[table$age <= max(65, min(table$age)), ]
  table <- table[table$year == max(table$year), ]
  table <- table[table$age == min(table$age), ]
  years <- expectancy_by_health(table)
  is_reference <- years$scenario == "reference"
  change <- years$value - values_at(years, years[is_reference, ], c("sex", "part"))
  cells <- ifelse(is_reference, fixed_text(years$value, 1), change_text(change))
  rows <- list(Sex = capitalised(years$sex), Years = years$part)
  caption <- sprintf("Life expectancy %s in %d, in years", age_words(table$age[1]), table$year[1])
  note <- c(
    "The years that someone would live at that year's rates.",
    if (!all(is_reference)) "A change of 0.1 is about five weeks."
  )
  html_crossed(cells, rows, change_headings(years$scenario), caption, note)
}

# The years in all, and those free of each condition that anyone has.
expectancy_by_health <- function(table) {
  total <- of_measure(table, "total")
  total$part <- "In all"
  free_of <- function(measure, part) {
    ill <- of_measure(table, measure)$value
    free <- total
    free$part <- part
    if (any(ill > 0)) {
      free$value <- total$value - ill
      free
    }
  }
  rows <- rbind(
    total,
    free_of("with_disability", "Free of disability"),
    free_of("with_any_disease", "Free of the diseases")
  )
  rows[order(in_order(rows$sex)), ]
}

change_headings <- function(scenario) {
  changes <- paste("Change under", scenario)
  ifelse(scenario == "reference", "Reference", changes)
}

age_words <- function(age) {
  if (age == 0) "at birth" else paste("at age", age)
}
