# Rates, shares and expectancies of a result, by year or by age. Each *_curves() gives a data frame of scenario, the
# `by` column, panel and value.

plot_result_curves <- function(result, type, choice) {
  grid <- result$model$grid
  figure <- curve_figure(type, grid)
  at_one_age <- paste(type, choice$by) %in% c("survival age", "expectancy year")
  if (at_one_age) {
    youngest <- ceiling(choice$ages[1] %||% 0)
    choice$ages <- rep(max(youngest, grid$ages[1]), 2)
  }
  curves <- figure$curves(result, choice)
  if (choice$difference) {
    curves <- minus_reference(curves, choice$by)
  }
  by_age <- choice$by == "age"
  log <- type == "mortality" && by_age && !choice$difference && all(curves$value > 0)
  plot_lines(curves, choice$by, zero = choice$difference || by_age, log = log) +
    ggplot2::labs(
      title = paste0(figure$title, if (choice$difference) ", scenario minus reference"),
      subtitle = choice_words(choice),
      y = paste0(figure$unit, if (log) " (log scale)"),
      caption = if (!choice$difference) overlap_caption(curves, choice$by, log)
    )
}

# Says so where the scenarios' lines are too close to the reference's to be seen apart.
overlap_caption <- function(curves, by, log) {
  if (log) {
    curves$value <- log(curves$value)
  }
  changes <- minus_reference(curves, by)
  spans <- tapply(curves$value, curves$panel, function(values) diff(range(values)))
  heights <- spans[match(changes$panel, names(spans))]
  if (nrow(changes) > 0 && all(abs(changes$value) < 0.01 * heights)) {
    "The lines lie on top of each other. The difference from the reference shows more."
  }
}

curve_figure <- function(type, grid) {
  has_mean <- any(vapply(grid$risk_factors, is_continuous, NA))
  exposure_unit <- paste0("Per 100 people", if (has_mean) "; a mean in its unit")
  figure <- switch(type,
    prevalence = list(prevalence_curves, "Prevalence", "Per 100 people"),
    incidence = list(incidence_curves, "Incidence", "Per 1,000 person-years without the disease"),
    mortality = list(mortality_curves, "Mortality", "Deaths per 1,000 person-years"),
    exposure = list(exposure_curves, "Exposure", exposure_unit),
    survival = list(survival_curves, "Survival of those alive at the start", "Survivors per 100"),
    expectancy = list(expectancy_curves, "Period life and health expectancy", "Years")
  )
  names(figure) <- c("curves", "title", "unit")
  figure
}

minus_reference <- function(curves, by) {
  is_reference <- curves$scenario == "reference"
  reference <- values_at(curves, curves[is_reference, ], c(by, "panel"))
  curves$value <- curves$value - reference
  curves[!is_reference & !is.na(reference), ]
}

# By age, the final age is left out: everyone who reaches it is counted as dying.
chosen_counts <- function(result, choice, measures, also = NULL) {
  by_age <- choice$by == "age"
  sex <- if (!is.null(choice$sex)) "sex"
  age <- if (by_age || !is.null(choice$ages)) "age"
  counts <- hia_counts(result, c("year", sex, age, also), measures)
  if (by_age) {
    counts <- counts[counts$age < final_age(result$model$grid), ]
  }
  chosen_rows(counts, choice)
}

# `per` times the sum of `top` over that of `bottom`, for each scenario, `by` and panel with anybody in it.
ratio_curves <- function(rows, by, panel, top, bottom, per) {
  curves <- data.frame(rows[c("scenario", by)], panel)
  point <- group_ids(curves, names(curves))
  tops <- as.vector(rowsum(top, point))
  bottoms <- as.vector(rowsum(bottom, point))
  curves <- curves[!duplicated(point), ]
  curves$value <- per * (tops / bottoms)
  curves[bottoms > 0, ]
}

# The values of `measure` for each of `rows`, which repeat a scenario's cells once for every disease.
beside <- function(rows, counts, measure) {
  keys <- setdiff(names(counts), c("measure", "disease", "value"))
  values_at(rows, counts[counts$measure == measure, ], keys)
}

check_has_diseases <- function(grid) {
  if (length(grid$diseases) == 0) {
    abort("The model has no diseases to plot. Choose another `type`.")
  }
}

prevalence_curves <- function(result, choice) {
  check_has_diseases(result$model$grid)
  counts <- chosen_counts(result, choice, c("prevalent", "alive"))
  cases <- counts[counts$measure == "prevalent", ]
  alive <- beside(cases, counts, "alive")
  ratio_curves(cases, choice$by, cases$disease, cases$value, alive, 100)
}

incidence_curves <- function(result, choice) {
  check_has_diseases(result$model$grid)
  counts <- chosen_counts(result, choice, c("new_cases", "disease_years", "person_years"))
  cases <- counts[counts$measure == "new_cases", ]
  years_ill <- counts$value[counts$measure == "disease_years"]
  at_risk <- beside(cases, counts, "person_years") - years_ill
  ratio_curves(cases, choice$by, cases$disease, cases$value, at_risk, 1000)
}

mortality_curves <- function(result, choice) {
  counts <- chosen_counts(result, choice, c("deaths", "person_years"))
  deaths <- counts[counts$measure == "deaths", ]
  years <- beside(deaths, counts, "person_years")
  ratio_curves(deaths, choice$by, "", deaths$value, years, 1000)
}

exposure_curves <- function(result, choice) {
  factors <- result$model$grid$risk_factors
  if (length(factors) == 0) {
    abort("The model has no risk factor to plot. Choose another `type`.")
  }
  counts <- chosen_counts(result, choice, c("alive", "mean_value"), also = "level")
  counts$risk_factor <- counts$risk_factor %||% names(factors)
  is_uncut <- function(factor) is_continuous(factor) && length(factor$cutoffs) == 0
  uncut <- names(Filter(is_uncut, factors))
  alive <- counts[counts$measure == "alive" & !counts$risk_factor %in% uncut, ]
  means <- counts[counts$measure == "mean_value", ]
  rbind(
    if (nrow(means) > 0) mean_curves(means, beside(means, counts, "alive"), choice$by),
    if (nrow(alive) > 0) level_curves(alive, choice$by)
  )
}

mean_curves <- function(means, people, by) {
  panel <- paste0(means$risk_factor, ": mean")
  ratio_curves(means, by, panel, means$value * people, people, 1)
}

level_curves <- function(alive, by) {
  keys <- c("scenario", by, "risk_factor")
  everyone <- stats::ave(alive$value, alive[keys], FUN = sum)
  # The rows of one point are added up, so only one of them may hold the denominator.
  first <- !duplicated(alive[c(keys, "level")])
  panel <- paste0(alive$risk_factor, ": ", alive$level)
  ratio_curves(alive, by, panel, alive$value, everyone * first, 100)
}

survival_curves <- function(result, choice) {
  result <- for_horizon(result, lifetime = TRUE)
  model <- result$model
  alive <- hia_counts(result, cell_keys, "alive", follow_up = result$follow_up)
  was_there <- alive$cohort >= model$grid$ages[1]
  alive <- chosen_rows(alive[was_there, ], choice, age = "cohort")
  at_start <- sum(alive$value[alive$scenario == "reference" & alive$year == model$start_year])
  if (at_start == 0) {
    abort("Nobody has that age at the start. Choose other `ages`.")
  }
  first <- !duplicated(alive[c("scenario", choice$by)])
  ratio_curves(alive, choice$by, "", alive$value, at_start * first, 100)
}

expectancy_curves <- function(result, choice) {
  table <- chosen_rows(hia_expectancy(result), choice)
  total <- table[table$measure == "total", ]
  left_out <- list(
    "in all" = 0,
    "free of disease" = beside(total, table, "with_any_disease"),
    "free of disability" = beside(total, table, "with_disability")
  )
  blocks <- lapply(names(left_out), function(part) {
    curves <- total[c("scenario", choice$by)]
    curves$panel <- paste0(capitalised(total$sex), ", ", part)
    curves$value <- total$value - left_out[[part]]
    curves
  })
  sex <- rep(in_order(total$sex), length(blocks))
  bind_rows(blocks)[order(sex), ]
}
