# What a result of the main model has to be valued; see result_ledger(). A row is a cohort in a year.

#' @export
result_ledger.hia_result <- function(result, lifetime) {
  result <- open_object(result)
  result <- for_horizon(result, lifetime)
  model <- result$model
  cells <- result_cells(result)
  covered <- which(cells_covered(result, cells, lifetime, flow = TRUE))
  rows <- list(
    time = cells$year[covered] - model$start_year,
    age = cells$age[covered],
    sex = cells$sex[covered]
  )
  scenarios <- names(result$arrays)
  views <- lapply(scenarios, scenario_view, result = result, cells = cells)
  names(views) <- scenarios
  diseases <- as.character(names(model$grid$diseases))
  lasting <- diseases[!vapply(model$grid$diseases, is_event, NA)]
  factors <- factors_by_level(model$grid)
  count <- function(amount, view) (amount * view$size)[covered]

  lived <- function(scenario, of, asked) {
    view <- views[[scenario]]
    years <- ledger_years(view, of, names(factors), asked)
    rows$amount <- count(years$amount, view)
    rows$with <- lapply(years$with, count, view)
    rows$disabled <- if (asked$disability) count(years$disabled, view)
    rows
  }
  counted <- function(scenario, per, of, asked) {
    view <- views[[scenario]]
    rows$amount <- count(ledger_events(view, per, of, asked$force), view)
    rows
  }
  list(
    scenarios = scenarios,
    start_year = model$start_year,
    years = max(rows$time) + 1,
    starts = unlist(lapply(result$scenarios, `[[`, "start")),
    sexes = model$grid$sexes,
    per = list(
      year = c(lasting, names(factors)), event = diseases, death = NULL,
      target = NULL, treated = NULL, target_year = NULL
    ),
    exclusive = factors,
    disabling = function(of) setdiff(causes_of_disability(model), of),
    lived = lived,
    counted = counted
  )
}

#' @export
result_ledger.hia_grouped_result <- function(result, lifetime) {
  result <- open_object(result)
  size_of <- function(member) sum(member$model$grid$size)
  list(
    groups = lapply(result$groups, result_ledger, lifetime),
    sizes = vapply(result$groups, size_of, 0),
    baseline = function() vapply(result$groups, starting_health, 0, USE.NAMES = FALSE)
  )
}

# The years without disability that the first year's rates give at the youngest age, weighted over the sexes.
starting_health <- function(result) {
  grid <- result$model$grid
  if (!any(grid$size > 0)) return(NA_real_)
  result$scenarios <- list()
  table <- hia_expectancy(result)
  table <- table[table$year == result$model$start_year, ]
  table <- table[table$age == min(table$age), ]
  total <- table[table$measure == "total", ]
  healthy <- total$value - table$value[table$measure == "with_disability"]
  sizes <- colSums(grid$size)[match(total$sex, grid$sexes)]
  stats::weighted.mean(healthy, sizes)
}

# The risk factor of each level, named as in "smoking: current".
factors_by_level <- function(grid) {
  levels <- level_table(grid)
  factors <- as.character(levels$risk_factor)
  names(factors) <- do.call(paste, c(levels, sep = ": "))
  factors
}

causes_of_disability <- function(model) {
  has_weight <- function(disease) any(disease$disability_weight > 0, event_disability(disease) > 0)
  diseases <- Filter(has_weight, model$grid$diseases)
  risks <- Filter(function(risk) risk$to == "disability", model$grid$relative_risks)
  c(names(diseases), vapply(risks, `[[`, "", "from"))
}

# By cell and per person of the cohort: the years lived, those `with` each of `of`, and those `disabled` otherwise.
ledger_years <- function(view, of, levels, asked) {
  discount <- discount_of_living(view, asked$force)
  years <- list(amount = per_person(view, "person_years")[, 1] * discount)
  years$with <- lapply(of, function(name) {
    if (!name %in% levels) return(stock_years(of_disease(view, name), "disease_years", asked$force))
    by_level <- per_person(view, "person_years", "by_level")
    dim(by_level) <- c(length(view$size), length(by_level) / length(view$size))
    by_level[, match(name, levels)] * discount
  })
  if (asked$disability) {
    disabled <- stock_years(view, "disabled_years", asked$force)
    years$disabled <- disabled_otherwise(view, disabled, years, of)
  }
  years
}

# Abilities multiply, so those that the diseases `of` leave are divided out.
disabled_otherwise <- function(view, disabled, years, of) {
  grid <- view$result$model$grid
  diseases <- which(of %in% names(grid$diseases))
  if (length(diseases) == 0) return(disabled)
  place <- cell_strata(view$cells, grid)
  left <- 1
  for (i in diseases) {
    weight <- grid$diseases[[of[i]]]$disability_weight[place]
    left <- left * (1 - weight * years$with[[i]] / years$amount)
  }
  otherwise <- years$amount - (years$amount - disabled) / left
  ifelse(is.finite(otherwise), otherwise, 0)
}

ledger_events <- function(view, per, of, force) {
  if (per == "event") {
    view <- of_disease(view, of)
    return(per_person(view, "new_cases")[, 1] * discount_of_onsets(view, force))
  }
  if (per == "treated" && view$scenario == "reference") return(0)
  amount <- if (per == "death") per_person(view, "deaths")[, 1] else targeted(view, per)
  on_1_january <- per %in% c("target", "treated")
  if (on_1_january) amount else amount * discount_of_living(view, force)
}

# Continuous discounting within a year ----------------------------------------------------------------------------
#
# The arrays hold a year's totals. Each is taken to fall over its year at a constant rate, its `decline`.

discount_in_year <- function(decline, force) {
  decline[!is.finite(decline)] <- 0
  decline <- pmax(decline, -50)
  mean_decay(decline + force) / mean_decay(decline)
}

discount_of_living <- function(view, force) {
  if (force == 0) 1 else discount_in_year(death_rates(view), force)
}

death_rates <- function(view) {
  years <- per_person(view, "person_years")[, 1]
  rate <- per_person(view, "deaths")[, 1] / years
  # Everyone at the final age counts as dying. A mean share m alive gives the rate as 1 / m - m, to within 7%.
  final <- view$cells$age == final_age(view$result$model$grid)
  share <- years[final] / per_person(view, "alive")[final, 1]
  rate[final] <- 1 / share - share
  rate
}

# The years in a stock, which are the mean of its two ends.
stock_years <- function(view, measure, force) {
  years <- per_person(view, measure)[, 1]
  if (force == 0) return(years)
  first <- per_person(view, years_lived_in[[measure]])[, 1]
  years * discount_in_year(2 * (first - years) / years, force)
}

# New cases fall as the number without the disease does. The `view` is of that disease.
discount_of_onsets <- function(view, force) {
  if (force == 0) return(1)
  years <- per_person(view, "person_years")[, 1]
  ill_years <- per_person(view, "disease_years")[, 1]
  ill_first <- per_person(view, "prevalent")[, 1]
  fall <- death_rates(view) * years - 2 * (ill_first - ill_years)
  discount_in_year(fall / pmax(years - ill_years, 0), force)
}
