# Rates, shares and expectancies of a result, by year or by age. Each *_curves() gives a data frame of scenario, the
# `by` column, panel and value.

plot_result_curves <- function(result, type, choice) {
  has_mean <- any(vapply(result$model$grid$risk_factors, is_continuous, NA))
  figure <- switch(type,
    prevalence = list(prevalence_curves, "Prevalence", "Per 100 people"),
    incidence = list(incidence_curves, "Incidence", "Per 1,000 person-years without the disease"),
    mortality = list(mortality_curves, "Mortality", "Deaths per 1,000 person-years"),
    exposure = list(exposure_curves, "Exposure", paste0("Per 100 people", if (has_mean) "; a mean in its unit")),
    survival = list(survival_curves, "Survival of those alive at the start", "Survivors per 100"),
    expectancy = list(expectancy_curves, "Period life and health expectancy", "Years")
  )
  names(figure) <- c("curves", "title", "unit")
  if (paste(type, choice$by) %in% c("survival age", "expectancy year")) {
    choice$ages <- rep(max(ceiling(choice$ages[1] %||% 0), result$model$grid$ages[1]), 2)
  }
  curves <- figure$curves(result, choice)
  if (choice$difference) curves <- minus_reference(curves, choice$by)
  log <- type == "mortality" && choice$by == "age" && !choice$difference && all(curves$value > 0)
  plot_lines(curves, choice$by, zero = choice$difference || choice$by == "age", log = log) +
    ggplot2::labs(
      title = paste0(figure$title, if (choice$difference) ", scenario minus reference"),
      subtitle = choice_words(choice), y = paste0(figure$unit, if (log) " (log scale)")
    )
}

minus_reference <- function(curves, by) {
  is_reference <- curves$scenario == "reference"
  point <- paste(curves[[by]], curves$panel)
  curves$value <- curves$value - curves$value[is_reference][match(point, point[is_reference])]
  curves[!is_reference & !is.na(curves$value), ]
}

# By age, the final age is left out: everyone who reaches it is counted as dying.
chosen_counts <- function(result, choice, measures, also = NULL) {
  by_age <- choice$by == "age"
  by <- c("year", if (!is.null(choice$sex)) "sex", if (by_age || !is.null(choice$ages)) "age", also)
  counts <- hia_counts(result, by, measures)
  chosen_rows(if (by_age) counts[counts$age < final_age(result$model$grid), ] else counts, choice)
}

# `per` times the sum of `top` over that of `bottom`, for each scenario, `by` and panel with anybody in it.
ratio_curves <- function(rows, by, panel, top, bottom, per) {
  curves <- data.frame(rows[c("scenario", by)], panel)
  point <- do.call(paste, c(lapply(curves, function(key) match(key, key)), sep = " "))
  sums <- rowsum(cbind(top, bottom), point, reorder = FALSE)
  data.frame(curves[!duplicated(point), ], value = per * unname(sums[, 1] / sums[, 2]))[sums[, 2] > 0, ]
}

# The values of `measure` for each of `rows`, which repeat a scenario's cells once for every disease.
beside <- function(rows, counts, measure) {
  keys <- setdiff(names(counts), c("measure", "disease", "value"))
  other <- counts[counts$measure == measure, ]
  data.table::as.data.table(other)[rows[keys], on = keys]$value
}

check_has_diseases <- function(grid) {
  if (length(grid$diseases) == 0) abort("The model has no diseases to plot. Choose another `type`.")
}

prevalence_curves <- function(result, choice) {
  check_has_diseases(result$model$grid)
  counts <- chosen_counts(result, choice, c("prevalent", "alive"))
  cases <- counts[counts$measure == "prevalent", ]
  ratio_curves(cases, choice$by, cases$disease, cases$value, beside(cases, counts, "alive"), 100)
}

incidence_curves <- function(result, choice) {
  check_has_diseases(result$model$grid)
  counts <- chosen_counts(result, choice, c("new_cases", "disease_years", "person_years"))
  cases <- counts[counts$measure == "new_cases", ]
  at_risk <- beside(cases, counts, "person_years") - counts$value[counts$measure == "disease_years"]
  ratio_curves(cases, choice$by, cases$disease, cases$value, at_risk, 1000)
}

mortality_curves <- function(result, choice) {
  counts <- chosen_counts(result, choice, c("deaths", "person_years"))
  deaths <- counts[counts$measure == "deaths", ]
  ratio_curves(deaths, choice$by, "", deaths$value, beside(deaths, counts, "person_years"), 1000)
}

exposure_curves <- function(result, choice) {
  factors <- result$model$grid$risk_factors
  if (length(factors) == 0) abort("The model has no risk factor to plot. Choose another `type`.")
  counts <- chosen_counts(result, choice, c("alive", "mean_value"), also = "level")
  if (length(factors) == 1) counts$risk_factor <- names(factors)
  alive <- counts[counts$measure == "alive", ]
  everyone <- stats::ave(alive$value, alive[c("scenario", choice$by, "risk_factor")], FUN = sum)
  first <- !duplicated(alive[c("scenario", choice$by, "risk_factor", "level")])
  level <- paste0(alive$risk_factor, ": ", alive$level)
  shares <- ratio_curves(alive, choice$by, level, alive$value, everyone * first, 100)
  means <- counts[counts$measure == "mean_value", ]
  if (nrow(means) == 0) return(shares)
  people <- beside(means, counts, "alive")
  uncut <- names(Filter(function(factor) length(level_names(factor)) == 1 && is_continuous(factor), factors))
  rbind(
    ratio_curves(means, choice$by, paste0(means$risk_factor, ": mean"), means$value * people, people, 1),
    shares[!shares$panel %in% level[alive$risk_factor %in% uncut], ]
  )
}

survival_curves <- function(result, choice) {
  result <- for_horizon(result, lifetime = TRUE)
  alive <- hia_counts(result, c("year", "sex", "age", "cohort"), "alive", follow_up = result$follow_up)
  alive <- chosen_rows(alive[alive$cohort >= 0, ], choice, age = "cohort")
  at_start <- sum(alive$value[alive$scenario == "reference" & alive$year == result$model$start_year])
  if (at_start == 0) abort("Nobody has that age at the start. Choose other `ages`.")
  ratio_curves(alive, choice$by, "", alive$value, at_start * !duplicated(alive[c("scenario", choice$by)]), 100)
}

expectancy_curves <- function(result, choice) {
  table <- chosen_rows(hia_expectancy(result), choice)
  total <- table[table$measure == "total", ]
  years <- list(
    "in all" = total$value,
    "free of disease" = total$value - beside(total, table, "with_any_disease"),
    "free of disability" = total$value - beside(total, table, "with_disability")
  )
  curves <- data.frame(
    lapply(total[c("scenario", choice$by)], rep, length(years)),
    panel = paste0(capitalised(total$sex), ", ", rep(names(years), each = nrow(total))),
    value = unlist(years, use.names = FALSE)
  )
  curves[order(rep(in_order(total$sex), length(years))), ]
}
