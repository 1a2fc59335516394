# With birthdays spread over the year, those aged a on 1 January live half of it at the rates of age a + 1.

spreads_birthdays <- function(model) identical(model$inputs$birthdays, "spread")

# The model whose grid holds the rates of the year that each cohort lives through. Stocks stay as they are.
with_yearly_rates <- function(model) {
  if (spreads_birthdays(model)) {
    model$grid$mortality <- with_next_age(model$grid$mortality)
    model$grid$diseases <- lapply(model$grid$diseases, disease_with_next_age)
  }
  model
}

# The mean of an age's value and the next one's, for a matrix [age, sex].
with_next_age <- function(x) {
  ages <- nrow(x)
  older <- pmin(seq_len(ages) + 1, ages)
  (x + x[older, , drop = FALSE]) / 2
}

disease_with_next_age <- function(disease) {
  cases <- with_next_age(disease$incidence)
  for (share in c("fatal_fraction", "cured_fraction")) {
    of_cases <- with_next_age(disease$incidence * disease[[share]]) / cases
    disease[[share]] <- ifelse(cases > 0, of_cases, disease[[share]])
  }
  disease$incidence <- cases
  disease$remission <- with_next_age(disease$remission)
  if (is.null(disease$median_survival)) {
    disease$excess_mortality <- with_next_age(disease$excess_mortality)
  } else {
    # The death rate goes by its inverse. A median of 0 stands for no disease.
    inverse <- with_next_age(ifelse(disease$median_survival > 0, 1 / disease$median_survival, 0))
    disease$median_survival <- ifelse(inverse > 0, 1 / inverse, 0)
  }
  disease
}

# A newborn lives half a year, on average, before its first 1 January. Its cohort is not followed yet, so that risk of
# death is added to the year after. Gives the ratio [age, sex] by which this raises mortality.
birth_year_ratio <- function(model) {
  mortality <- model$grid$mortality
  ratio <- 1 + 0 * mortality
  if (spreads_birthdays(model) && model$grid$ages[1] == 0) {
    first_year <- with_next_age(mortality)[1, ]
    ratio[1, ] <- ifelse(first_year > 0, 1 + mortality[1, ] / 2 / first_year, 1)
  }
  ratio
}

# The same as a list of trends. Those aged 0 at the start have survived that half year already.
birth_year_trend <- function(model) {
  ratio <- birth_year_ratio(model)
  if (any(ratio != 1)) {
    values <- array(c(1 + 0 * ratio, ratio), c(dim(ratio), 2))
    list(list(rate = "mortality", values = values))
  }
}

# The `deaths` among those `alive` in each cell, had they lived the year at the rates of their own age. A period
# table needs those.
at_own_age <- function(deaths, alive, model, cells) {
  if (!spreads_birthdays(model)) {
    return(deaths)
  }
  grid <- model$grid
  place <- cell_strata(cells, grid)
  born_in_run <- cells$year > model$start_year
  lived <- with_next_age(grid$mortality)[place] * birth_year_ratio(model)[place]^born_in_run
  ratio <- ifelse(lived > 0, grid$mortality[place] / lived, 1)
  surviving <- ifelse(alive > 0, pmax(1 - deaths / alive, 0), 1)
  alive * (1 - surviving^ratio)
}
